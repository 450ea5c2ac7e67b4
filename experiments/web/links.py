"""Addresses to hand to other people."""

import ipaddress
import socket

import psutil
from django.conf import settings
from django.http import HttpRequest
from django.http.request import split_domain_port

_THIS_MACHINE = {"localhost", "127.0.0.1", "[::1]", "0.0.0.0"}
_VIRTUAL_INTERFACES = ("docker", "br-", "veth", "virbr", "vmnet", "vboxnet", "utun", "tun")


def public_url(request: HttpRequest, path: str) -> str:
    """The address at which a student's phone reaches `path`.

    An instructor often browses at localhost a server that also listens on the network.
    """
    if settings.PUBLIC_URL:
        return f"{settings.PUBLIC_URL}{path}"
    host, port = split_domain_port(request.get_host())
    if host in _THIS_MACHINE and "*" in settings.ALLOWED_HOSTS and (found := network_addresses()):
        return f"{request.scheme}://{found[0]}{':' if port else ''}{port}{path}"
    return request.build_absolute_uri(path)


def network_addresses() -> list[str]:
    """This machine's IPv4 addresses, with those of physical networks first."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (name.lower().startswith(_VIRTUAL_INTERFACES), entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == socket.AF_INET and _reaches_others(entry.address)
    ]
    return [address for _, address in sorted(found, key=lambda pair: pair[0])]


def _reaches_others(address: str) -> bool:
    parsed = ipaddress.ip_address(address)
    return not (parsed.is_loopback or parsed.is_link_local)

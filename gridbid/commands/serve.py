import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from gridbid.server.web import Address


def command(
    host: Annotated[
        str, typer.Option(help="The address to listen on. 0.0.0.0 lets a class's devices in.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free port.")] = 8000,
    data: Annotated[
        Path | None,
        typer.Option(help="Where everything is kept. Default: GRIDBID_DATA, or ./gridbid-data."),
    ] = None,
) -> None:
    """Run the web site and its job workers."""
    from gridbid.server.startup import migrate, open_site
    from gridbid.server.web import free_address, run_server

    address = free_address(host, port)
    _admit_hosts(address)
    open_site(data)
    migrate()

    from gridbid.server.supervisor import supervised_workers

    greeting = _greeting(address)
    with supervised_workers():
        run_server(address, on_listening=lambda: print(greeting, flush=True))


def _admit_hosts(address: "Address") -> None:
    """On a classroom network, nobody knows beforehand what name the phones will use."""
    if not any(os.environ.get(name) for name in ("GRIDBID_ALLOWED_HOSTS", "GRIDBID_URL")):
        os.environ["GRIDBID_ALLOWED_HOSTS"] = str(address.ip) if address.ip.is_loopback else "*"


def _greeting(address: "Address") -> str:
    from django.conf import settings
    from django.urls import reverse

    from experiments.accounts.invitations import setup_path
    from experiments.web.links import network_addresses

    url = settings.PUBLIC_URL or address.url
    lines = [f"Gridbid is running at {url}/", f"Its data is in {settings.DATA_FOLDER}"]
    if not settings.PUBLIC_URL and address.ip.is_unspecified:
        lines += [f"Students open http://{ip}:{address.port}/" for ip in network_addresses()[:1]]
    elif not settings.PUBLIC_URL and address.ip.is_loopback:
        lines += ["Only this computer can reach it. For a class, add --host 0.0.0.0"]
    if path := setup_path():
        lines += ["", "Set up the instructor's account with this one-time link:", f"  {url}{path}"]
    else:
        lines += ["", "Instructors sign in at:", f"  {url}{reverse('accounts:sign_in')}"]
    return "\n".join([*lines, "", "Press Ctrl+C to stop."])

"""Daphne, tuned for a lecture hall that connects all at once."""

import contextlib
import errno
import ipaddress
import socket
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from market.errors import InputError

_BACKLOG = 2048
_LARGEST_MESSAGE = 64 * 1024
_WANTED_FILES = 10_240


@dataclass(frozen=True)
class Address:
    ip: ipaddress.IPv4Address | ipaddress.IPv6Address
    port: int

    @property
    def url(self) -> str:
        """Where a browser on this machine finds the server."""
        if self.ip.is_unspecified:
            return f"http://127.0.0.1:{self.port}"
        return f"http://{f'[{self.ip}]' if self.ip.version == 6 else self.ip}:{self.port}"


def free_address(host: str, port: int) -> Address:
    """Try the address before anything else is started. Port 0 picks a free one."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.socket(family) as probe:
            if sys.platform != "win32":
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((host.strip("[]"), port))
            ip, port = probe.getsockname()[:2]
    except (OSError, TypeError) as error:
        raise InputError(_explain(error, host, port)) from error
    return Address(ipaddress.ip_address(ip), port)


def _explain(error: Exception, host: str, port: int) -> str:
    code = getattr(error, "errno", None)
    if code == errno.EADDRINUSE:
        return (
            f"Port {port} is in use. Gridbid may be running already; "
            "stop that program, or choose another port with --port."
        )
    if code == errno.EACCES:
        return f"This user may not listen on port {port}. Choose one above 1023 with --port."
    return f"--host {host} is not an address of this machine. Use 0.0.0.0 for all of them."


def run_server(address: Address, on_listening: Callable[[], None]) -> None:
    """Serve until the process is interrupted."""
    # Daphne installs Twisted's asyncio reactor, and so comes before the application.
    from daphne.server import Server

    from gridbid.asgi import application
    from gridbid.server.bodies import limit_request_bodies

    failures: list[str] = []

    class Reporting(Server):  # type: ignore[misc]
        def listen_success(self, port: Any) -> None:
            super().listen_success(port)
            on_listening()

        def listen_error(self, failure: Any) -> None:
            failures.append(failure.getErrorMessage())
            self.stop()

    allow_many_sockets()
    limit_request_bodies()
    kind = "tcp6" if address.ip.version == 6 else "tcp"
    interface = str(address.ip).replace(":", r"\:")
    Reporting(
        application,
        endpoints=[f"{kind}:port={address.port}:interface={interface}:backlog={_BACKLOG}"],
        websocket_max_message_size=_LARGEST_MESSAGE,
        websocket_max_frame_size=_LARGEST_MESSAGE,
        websocket_handshake_timeout=20,
        server_name="gridbid",
    ).run()
    if failures:
        raise InputError(failures[0])


def allow_many_sockets() -> None:
    """The usual limit on open files is 1,024, and 256 on macOS."""
    if sys.platform == "win32":
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _WANTED_FILES if hard == resource.RLIM_INFINITY else min(hard, _WANTED_FILES)
    if 0 <= soft < wanted:
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))

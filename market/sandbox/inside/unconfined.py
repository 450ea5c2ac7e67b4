"""A process for one trusted agent, where the kernel cannot confine it."""

import os
import socket
import sys
import threading

from . import host


def main() -> None:
    port, token = sys.stdin.readline().split()
    threading.Thread(target=_exit_with_parent, args=(os.dup(0),), daemon=True).start()
    connection = socket.create_connection(("127.0.0.1", int(port)))
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    connection.sendall(f"{token} {os.getpid()}".encode())
    host.serve(connection, lambda *_: None)


def _exit_with_parent(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(0)

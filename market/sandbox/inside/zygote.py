"""The process that forks for each agent.

It never sees an agent's code or data, so a fork inherits nothing of a rival's.
"""

import gc
import json
import os
import shutil
import signal
import socket
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from . import host

try:
    from .confine import Confinement

    CONFINEMENT: Confinement | str = Confinement()
except Exception as error:  # A missing libseccomp raises at import, and not always ImportError.
    CONFINEMENT = f"{error}"


def main() -> None:
    control = socket.socket(fileno=os.dup(0))
    scratch = Path.cwd()
    control.send(json.dumps(CONFINEMENT if isinstance(CONFINEMENT, str) else None).encode())
    try:
        while not isinstance(CONFINEMENT, str):
            message, handles, _, _ = socket.recv_fds(control, 65536, 1)
            if not message:
                break
            request = json.loads(message)
            if "stop" in request:
                os.kill(request["stop"], signal.SIGKILL)
                os.waitpid(request["stop"], 0)
            else:
                _preload(request["libraries"])
                control.send(b"%d" % _fork(control, handles[0], CONFINEMENT))
    except ConnectionError:
        pass
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(0)


def _preload(names: list[str]) -> None:
    """Import once what every fork would import again. Only public subpackages are accepted."""
    for name in names:
        library, _, part = name.partition(".")
        with suppress(ImportError):
            if part in getattr(import_module(library), "__all__", ()):
                import_module(name)
    # Otherwise a collection in the fork would copy every page that holds an object.
    gc.freeze()


def _fork(control: socket.socket, handle: int, confinement: "Confinement") -> int:
    if pid := os.fork():
        os.close(handle)
        return pid
    try:
        control.close()
        host.serve(socket.socket(fileno=handle), confinement.apply)
    except BaseException as error:
        print(repr(error), file=sys.stderr)
    finally:
        os._exit(0)

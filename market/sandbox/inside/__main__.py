"""Starts the sandbox's interpreter: `__main__.py zygote|unconfined LIBRARY_FOLDER...`."""

import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

PACKAGE = "market.sandbox.inside"

if __name__ == "__main__":
    for name in ("market", "market.sandbox", PACKAGE):
        sys.modules[name] = ModuleType(name)
    sys.modules[PACKAGE].__path__ = [str(Path(__file__).parent)]
    role, *libraries = sys.argv[1:]
    sys.argv[:] = ["agent.py"]
    sys.path += libraries
    import_module(f"{PACKAGE}.{role}").main()

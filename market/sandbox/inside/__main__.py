"""Starts the sandbox's interpreter: `__main__.py zygote|unconfined LIBRARY_FOLDER...`."""

import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

if __name__ == "__main__":
    package = ModuleType("_gridbid")
    package.__path__ = [str(Path(__file__).parent)]
    sys.modules[package.__name__] = package
    role, *libraries = sys.argv[1:]
    sys.argv[:] = ["agent.py"]
    sys.path += libraries
    import_module(f"_gridbid.{role}").main()

"""Run as a child process: compiles sources, runs none, and prints a verdict for each."""

import json
import sys
import warnings


def verdict(source: str) -> dict[str, object]:
    try:
        code = compile(source, "<agent>", "exec", dont_inherit=True)
    except SyntaxError as error:
        return {"line": error.lineno or 1, "error": f"{type(error).__name__}: {error.msg}"}
    except (ValueError, RecursionError, MemoryError, OverflowError):
        return {"line": 0, "error": "the code is too large or too deeply nested to compile"}
    return {"names_offer": "offer" in code.co_names}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for line in sys.stdin.buffer:
        print(json.dumps(verdict(json.loads(line))), flush=True)

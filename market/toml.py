"""Writes rules as a TOML file; the standard library only reads them."""

import json
from collections.abc import Mapping
from typing import Any


def as_toml(rules: Mapping[str, Any]) -> str:
    return "".join(f"{pair}\n" for pair in _pairs(rules))


def _pairs(table: Mapping[str, Any]) -> list[str]:
    return [
        f"{key if key.isascii() and key.isidentifier() else _written(key)} = {_written(value)}"
        for key, value in table.items()
    ]


def _written(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    whole = isinstance(value, float) and value.is_integer()
    return json.dumps(int(value) if whole else value, ensure_ascii=False)

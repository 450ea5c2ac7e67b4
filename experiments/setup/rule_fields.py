"""A form field for every rule of a design, read from its pydantic model."""

import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from django import forms
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from experiments.setup.designs.general import name_of
from experiments.submissions.rules import PRICING
from market.designs import DESIGNS, parse_rules
from market.errors import InputError
from market.rules import Rules
from market.toml import as_toml

_SCALARS = (int, float, str)
_MOST_CHARACTERS = 1_000_000


class _TextField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        area = forms.Textarea({"rows": 5, "class": "monospace", "spellcheck": "false"})
        super().__init__(widget=area, max_length=_MOST_CHARACTERS, **options)


class RowsField(_TextField):
    """A list of tables of numbers, such as blocks, typed or pasted one to a line."""

    def __init__(self, columns: Mapping[str, type], **options: Any) -> None:
        super().__init__(**options)
        self.columns = columns
        self.help_text = f"{self.help_text}. One to a line: {', '.join(columns)}".lstrip(". ")
        rows = ((_plain(row[name]) for name in columns) for row in self.initial or ())
        self.initial = "\n".join(", ".join(row) for row in rows)

    def clean(self, value: Any) -> list[dict[str, Any]] | None:
        rows = []
        for number, line in enumerate(super().clean(value).splitlines(), 1):
            separator = next((mark for mark in "\t;," if mark in line.strip()), None)
            cells = line.strip().split(separator)
            if not cells or [cell.strip().lower() for cell in cells] == list(self.columns):
                continue
            try:
                pairs = zip(self.columns.items(), cells, strict=True)
                rows.append({name: kind(cell.strip()) for (name, kind), cell in pairs})
            except ValueError:
                raise forms.ValidationError(
                    f"Line {number} should give {', '.join(self.columns)}, not “{line[:40]}”."
                ) from None
        return rows or None


class TomlField(_TextField):
    """Any other rule, written as in a rules file."""

    def __init__(self, key: str, **options: Any) -> None:
        super().__init__(**options)
        self.key = key
        self.help_text = f"{self.help_text}. As in a rules file: {key} = …".lstrip(". ")
        self.initial = "" if self.initial is None else as_toml({key: self.initial}).strip()

    def clean(self, value: Any) -> Any:
        try:
            typed = tomllib.loads(super().clean(value))
        except (ValueError, RecursionError) as error:
            raise forms.ValidationError(f"This is not valid TOML: {error}") from None
        if typed.keys() - {self.key}:
            raise forms.ValidationError(f"Only '{self.key}' belongs here.")
        return typed.get(self.key)


def rule_fields(design: str) -> dict[str, forms.Field]:
    """By dotted key, such as `load.mean`. A field that is left blank takes its default."""
    return dict(_fields(DESIGNS[design].rules, parse_rules({"market": design}).as_data()))


def read_rules(design: str, values: Mapping[str, Any]) -> Rules:
    """The rules that the fields' cleaned values give, or an `InputError`."""
    usual = parse_rules({"market": design}).as_data()
    given: dict[str, Any] = {"market": design}
    sections: dict[str, dict[str, Any]] = {}
    for key, value in values.items():
        section, _, name = key.rpartition(".")
        # A list that was not touched may have a default that follows the other rules.
        if value in (None, "") or (isinstance(value, list) and value == usual.get(key)):
            continue
        (sections.setdefault(section, {}) if section else given)[name] = value
    if sections:
        # The sections may mend a mistake; if not, it is reported below.
        with suppress(InputError):
            usual = parse_rules(given).as_data()
        given |= {name: usual.get(name, {}) | typed for name, typed in sections.items()}
    return parse_rules(given, "Rules")


def _fields(model: type[BaseModel], usual: dict[str, Any]) -> Iterator[tuple[str, forms.Field]]:
    for key, info in model.model_fields.items():
        kind = _bare(info.annotation)
        if key == "market":
            continue
        if not _is_model(kind):
            yield key, _field(key, info, usual.get(key))
            continue
        for name, inner in kind.model_fields.items():
            field = _field(name, inner, None)
            field.label = name_of(f"{key} {name}")
            if isinstance(field, forms.ChoiceField):
                field.choices = [("", "Automatic"), *field.choices]  # type: ignore[misc]
            value = usual.get(key, {}).get(name)
            usually = f" (usually {_plain(value)})" if isinstance(value, int | float) else ""
            field.widget.attrs["placeholder"] = f"Automatic{usually}"
            yield f"{key}.{name}", field


def _field(key: str, rule: FieldInfo, usual: Any) -> forms.Field:
    kind, meaning, extra = _bare(rule.annotation), rule.description, rule.json_schema_extra
    options: dict[str, Any] = {"label": name_of(key), "help_text": meaning or "", "required": False}
    if kind is bool or get_origin(kind) is Literal:
        values = {str(value): value for value in get_args(kind) or (False, True)}
        names = {"True": "Yes", "False": "No"} | PRICING
        return forms.TypedChoiceField(
            choices=[(text, names.get(text, name_of(text))) for text in values],
            coerce=values.get,
            initial="" if usual is None else str(usual),
            **options,
        )
    if kind is str and isinstance(extra, dict) and extra.get("multiline"):
        return _TextField(initial=usual, **options)
    if kind in _SCALARS:
        field = {int: forms.IntegerField, float: forms.FloatField, str: forms.CharField}[kind]
        return field(initial="" if usual is None else _plain(usual), **options)  # type: ignore[no-any-return]
    item = _bare(get_args(kind)[0]) if get_origin(kind) in (list, tuple) else None
    if item is not None and _is_model(item):
        columns = {name: _bare(info.annotation) for name, info in item.model_fields.items()}
        required = all(info.is_required() for info in item.model_fields.values())
        if required and all(column in (int, float) for column in columns.values()):
            return RowsField(columns, initial=usual, **options)
        options["help_text"] += f". Each has the keys {', '.join(columns)}"
    return TomlField(key, initial=usual, **options)


def _bare(annotation: Any) -> Any:
    """The type without its constraints, and without `| None`."""
    if get_origin(annotation) is Annotated:
        return _bare(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        kinds = [kind for kind in get_args(annotation) if kind is not NoneType]
        return _bare(kinds[0]) if len(kinds) == 1 else annotation
    return annotation


def _is_model(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def _plain(value: Any) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)

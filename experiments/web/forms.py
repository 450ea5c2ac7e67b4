"""How forms are drawn, and the fields that several apps use."""

from typing import Any, NamedTuple

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.forms.renderers import TemplatesSetting

from market.errors import InputError
from market.files import Limit
from market.text import one_line


class Renderer(TemplatesSetting):
    """`{{ form }}` and `{{ field.as_field_group }}` use the site's markup."""

    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class LineField(forms.CharField):
    """A name: printable and on one line."""

    def to_python(self, value: Any) -> str:
        return one_line(super().to_python(value) or "", 1000)


class Upload(NamedTuple):
    name: str
    data: bytes


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class UploadField(forms.FileField):
    """Gives a list of `Upload`s, and reads nothing if together they are past the limit."""

    def __init__(self, limit: Limit, *, several: bool = False, **kwargs: Any) -> None:
        super().__init__(widget=_FilesInput if several else forms.FileInput, **kwargs)
        self.limit = limit

    def clean(self, data: Any, initial: Any = None) -> list[Upload]:
        given = data if isinstance(data, list) and data else [data]
        files: list[UploadedFile] = [file for file in given if file]
        if not files:
            raise forms.ValidationError("Choose a file.", code="required")
        names = [one_line(file.name or "", 200) for file in files]
        try:
            size = sum(file.size or 0 for file in files)
            self.limit.check(size, names[0] if len(files) == 1 else "The upload")
        except InputError as error:
            raise forms.ValidationError(str(error), code="too_large") from error
        return [Upload(name, file.read()) for name, file in zip(names, files, strict=True)]

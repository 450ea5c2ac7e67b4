from django import forms
from django.http import QueryDict

from experiments.courses.models import Course, LoadFile
from experiments.web.forms import LineField, UploadField
from market.files import TABLE_BYTES


class CourseForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Course
        fields = ["name"]
        labels = {"name": "Course name"}
        field_classes = {"name": LineField}


class TableForm(forms.Form):
    file = UploadField(TABLE_BYTES, label="CSV or Excel file")


class ReadingForm(forms.Form):
    """The choices that the reader left open, or that the instructor may overrule."""

    def __init__(self, data: QueryDict | None, load: LoadFile) -> None:
        super().__init__(data, initial=load.choices)
        for option, choices in load.reading["options"].items():
            self.fields[option] = forms.ChoiceField(
                label={"column": "Column or zone", "decimal": "Decimal mark"}[option],
                choices=[("", "Choose…"), *((choice, choice) for choice in choices)],
                required=False,
            )

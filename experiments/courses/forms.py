from django import forms

from experiments.courses.models import Course


class CourseForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Course
        fields = ["name"]
        labels = {"name": "Course name"}

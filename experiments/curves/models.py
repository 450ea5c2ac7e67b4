"""Uploaded offer curves and their fits."""

from django.db import models
from django.urls import reverse

from experiments.courses.models import Course
from experiments.jobs.models import Job
from market.diffusion import Fit, OfferCurve


class CurveFile(models.Model):
    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="curve_files")
    name = models.CharField(max_length=200)
    #: The file itself, compressed, so that it can be fitted again in another way.
    content = models.BinaryField()
    by_company = models.BooleanField(default=False)
    shared_p_max = models.BooleanField(default=False)
    #: `point` or `comma`, where the file leaves it in doubt.
    decimal = models.CharField(max_length=5, blank=True)
    notices = models.JSONField(default=list)
    job = models.ForeignKey(Job, null=True, on_delete=models.SET_NULL, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("curves:file", args=[self.pk])


class FittedCurve(models.Model):
    file = models.ForeignKey(CurveFile, on_delete=models.CASCADE, related_name="curves")
    name = models.CharField(max_length=200)
    status = models.CharField(max_length=20)
    #: `mw` and `prices`.
    points = models.JSONField()
    #: `Fit.as_data()`.
    result = models.JSONField()

    class Meta:
        # In the alphabet too, a knee comes before none, and none before too few points.
        ordering = ["status", "pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def fit(self) -> Fit:
        return Fit.from_data(self.result)

    @property
    def offers(self) -> OfferCurve:
        return OfferCurve(self.name, tuple(self.points["mw"]), tuple(self.points["prices"]))

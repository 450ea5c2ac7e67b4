"""Reading and fitting an uploaded file, as a job."""

import zlib

from django.db import transaction

from experiments.curves.models import CurveFile, FittedCurve
from experiments.jobs.queue import Progress, cancel, enqueue
from market.diffusion import fit_curves, read_curves
from market.errors import InputError
from market.tables import AmbiguityError


@transaction.atomic
def queue_fit(file: CurveFile) -> None:
    """Save the file with its options, and fit it in place of any earlier fit."""
    if file.job:
        cancel(file.job)
    file.notices = []
    file.save()
    file.curves.all().delete()
    file.job = enqueue(fit_file, file.pk, priority=-1)
    file.save(update_fields=["job"])


def fit_file(progress: Progress, file_id: int) -> None:
    current = CurveFile.objects.filter(pk=file_id, job=progress.job)
    if (file := current.first()) is None:
        return
    progress(0, 0, "Reading the file")
    data = zlib.decompress(file.content)
    try:
        reading = read_curves(file.name, data, by_company=file.by_company, decimal=file.decimal)
    except AmbiguityError as error:
        raise InputError(f"{error.question} Choose the decimal mark below.") from None
    fits = fit_curves(
        reading.curves, p_max="shared" if file.shared_p_max else None, progress=progress
    )
    notices = list(reading.notices)
    if file.shared_p_max and all(fit.p_max is None for fit in fits):
        notices.append("No curve levels off, so there is no p_max to share.")
    rows = [
        FittedCurve(
            file=file,
            name=fit.name,
            status=fit.status,
            points={"mw": curve.mw, "prices": curve.prices},
            result=fit.as_data(),
        )
        for curve, fit in zip(reading.curves, fits, strict=True)
    ]
    with transaction.atomic():
        if current.update(notices=notices):
            file.curves.all().delete()
            FittedCurve.objects.bulk_create(rows, batch_size=200)

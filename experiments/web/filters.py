"""Filters that every template can use."""

from datetime import datetime

from django import template
from django.utils import dateformat, timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

register = template.Library()


@register.filter
def money(amount: float | str | None, places: int = 0) -> str:
    """`-1234.5` as `−$1,234`; a dash where there is no amount."""
    if amount is None or isinstance(amount, str):
        return "–"
    rounded = round(amount, places)
    return f"{'−' if rounded < 0 else ''}${abs(rounded):,.{places}f}"


@register.filter
def duration(seconds: float) -> str:
    """A rough length of time, in the largest unit that suits it."""
    for unit, size in (("day", 86_400), ("hour", 3_600), ("minute", 60)):
        if seconds >= 1.5 * size:
            return f"{round(seconds / size):,} {unit}s"
    whole = max(1, round(seconds))
    return "1 second" if whole == 1 else f"{whole} seconds"


@register.filter
def when(moment: datetime, detail: str = "") -> SafeString:
    """A time that the page shows in its reader's zone; `|when:"zone"` names the zone too."""
    return format_html(
        '<time datetime="{}" data-local="{}">{}</time>',
        moment.isoformat(timespec="seconds"),
        detail,
        dateformat.format(timezone.localtime(moment), "j M Y, H:i T"),
    )

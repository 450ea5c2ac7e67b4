"""Responses that the browser saves as files."""

from django.http import HttpResponse
from django.utils.cache import add_never_cache_headers
from django.utils.http import content_disposition_header
from django.utils.text import slugify

_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "html": "text/html; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


def download(content: bytes | str, name: str, extension: str) -> HttpResponse:
    """`name` may be anything that a user typed."""
    filename = f"{slugify(name, allow_unicode=True)[:100] or 'gridbid'}.{extension}"
    response = HttpResponse(content, content_type=_TYPES[extension])
    response["Content-Disposition"] = content_disposition_header(True, filename) or "attachment"
    add_never_cache_headers(response)
    return response

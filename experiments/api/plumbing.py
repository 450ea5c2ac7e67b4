"""What every route of the API does: check the token, read JSON, and answer errors in JSON."""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from django.core.exceptions import RequestDataTooBig
from django.http import Http404, HttpRequest, JsonResponse
from django.http.response import HttpResponseBase
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from pydantic import BaseModel, ValidationError

from experiments.api.models import holder_of
from market.errors import InputError

View = Callable[..., HttpResponseBase]
Body = TypeVar("Body", bound=BaseModel)


def route(*methods: str) -> Callable[[View], View]:
    """Cookies count for nothing here, which is why no CSRF check is needed."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, **parts: Any) -> HttpResponseBase:
            scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
            user = holder_of(secret.strip()) if scheme.lower() == "bearer" else None
            if user is None:
                cause = "Send a valid token, as 'Authorization: Bearer TOKEN'."
                return _error(401, cause, {"WWW-Authenticate": "Bearer"})
            if request.method not in methods:
                return _error(405, f"Use {' or '.join(methods)}.", {"Allow": ", ".join(methods)})
            request.user = user
            try:
                return view(request, **parts)
            except Http404:
                return _error(404, "There is no such thing, or it is another instructor's.")
            except RequestDataTooBig:
                return _error(413, "The request is too large.")
            except InputError as error:
                return _error(400, str(error))

        return csrf_exempt(never_cache(guarded))

    return decorate


def read_body(request: HttpRequest, shape: type[Body]) -> Body:
    try:
        data = json.loads(request.body)
        # Text that no database can store.
        if b"\\u0000" in json.dumps(data, ensure_ascii=False).encode():
            raise ValueError("it holds a NUL character")
    except (ValueError, RecursionError) as error:
        raise InputError(f"The body is not valid JSON: {error}") from None
    try:
        return shape.model_validate(data)
    except ValidationError as error:
        causes = (
            f"{'.'.join(map(str, each['loc'])) or 'body'}: "
            f"{each['msg'].removeprefix('Value error, ')}"
            for each in error.errors()[:10]
        )
        raise InputError("; ".join(causes)) from None


def _error(status: int, cause: str, headers: dict[str, str] | None = None) -> JsonResponse:
    return JsonResponse({"error": cause}, status=status, headers=headers)

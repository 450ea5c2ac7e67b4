"""Requests share threads in turn, and never at once."""

import asyncio
import threading

import pytest
from channels.testing import HttpCommunicator
from django.http import HttpResponse
from django.urls import path

from experiments.web.handler import OneThreadHandler

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.urls(__name__)]

released = threading.Event()


def name_thread(request):
    if "wait" in request.GET:
        assert released.wait(30)
    return HttpResponse(str(threading.get_native_id()))


urlpatterns = [path("", name_thread)]


async def thread_of(handler, address="/"):
    request = HttpCommunicator(handler, "GET", address, headers=[(b"host", b"testserver")])
    response = await request.get_response(60)
    await request.wait(60)
    assert response["status"] == 200
    return response["body"]


async def test_a_free_thread_is_used_again_and_a_slow_request_holds_up_no_other():
    handler = OneThreadHandler()
    first = await thread_of(handler)
    slow = asyncio.create_task(thread_of(handler, "/?wait"))
    quick = asyncio.create_task(thread_of(handler))
    assert await quick != first
    released.set()
    assert await slow == first

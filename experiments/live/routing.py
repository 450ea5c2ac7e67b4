"""What the ASGI application needs for live play."""

from typing import Any

from channels.layers import get_channel_layer
from django.urls import path

from experiments.live.play import news
from experiments.live.server.clerk import Clerk
from experiments.live.server.consumer import SeatConsumer
from experiments.live.server.relay import Relay

_seat_socket: Any = SeatConsumer.as_asgi()
websocket_urlpatterns: list[Any] = [path("play/<slug:key>/socket", _seat_socket)]


class LiveSessions:
    """Starts this process's clerk at the first request, since Daphne announces no start-up."""

    def __init__(self, application: Any) -> None:
        self.application = application
        self.clerk: Clerk | None = None

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if self.clerk is None:
            self.clerk = Clerk()
            self.clerk.start()
            if layer := get_channel_layer():
                news.listeners.append(Relay(layer, self.clerk.hear).publish)
        await self.application({**scope, "clerk": self.clerk}, receive, send)


def with_live_sessions(application: Any) -> LiveSessions:
    return LiveSessions(application)

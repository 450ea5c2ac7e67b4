"""The real socket application and its clerk, driven from ordinary tests."""

import asyncio
import json
import queue
import threading

import pytest
from channels.routing import URLRouter

from experiments.live.routing import websocket_urlpatterns, with_live_sessions
from tests.support.server import Server

PATIENCE_SECONDS = 120


class ClosedError(Exception):
    @property
    def code(self):
        return self.args[0]


class Socket:
    def __init__(self, process, path, headers):
        self._loop, self._in, self._out = process.loop, asyncio.Queue(), queue.Queue()
        self.frames = []
        scope = {
            "type": "websocket",
            "path": path,
            "headers": [(name.encode(), value.encode()) for name, value in headers.items()],
        }
        run = process.application(scope, self._in.get, self._take)
        self._done = asyncio.run_coroutine_threadsafe(run, self._loop)
        self._put({"type": "websocket.connect"})
        self.accepted = self._out.get(timeout=PATIENCE_SECONDS)["type"] == "websocket.accept"
        self.answers_pings = True

    async def _take(self, message):
        if message.get("text") != '{"type":"ping"}':
            self._out.put(message)
        elif self.answers_pings:
            self.send({"type": "pong"})

    def _put(self, message):
        self._loop.call_soon_threadsafe(self._in.put_nowait, message)

    def send(self, message):
        text = message if isinstance(message, str) else json.dumps(message)
        self._put({"type": "websocket.receive", "text": text})

    def offer(self, period, offer, **more):
        game = next(frame["game"] for frame in self.frames[::-1] if frame["type"] == "snapshot")
        self.send({"type": "offer", "game": game["id"], "period": period, "offer": offer, **more})

    def until(self, **wanted):
        """The next frame that has these values."""
        while True:
            message = self._out.get(timeout=PATIENCE_SECONDS)
            if message["type"] == "websocket.close":
                raise ClosedError(message["code"])
            self.frames.append(frame := json.loads(message["text"]))
            if all(frame.get(name) == value for name, value in wanted.items()):
                return frame

    def close_code(self):
        with pytest.raises(ClosedError) as closed:
            self.until(type="never")
        return closed.value.code

    def close(self):
        self._put({"type": "websocket.disconnect", "code": 1000})
        self._done.result(PATIENCE_SECONDS)


class Process:
    """What one server process holds."""

    def __init__(self):
        self.application = with_live_sessions(URLRouter(websocket_urlpatterns))
        self.loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self._thread.start()
        self._sockets = []

    def open(self, session, cookie, origin="http://localhost:8000"):
        headers = {"host": "localhost:8000", "cookie": cookie} | (
            {"origin": origin} if origin else {}
        )
        self._sockets.append(Socket(self, f"{session.play_url}socket", headers))
        return self._sockets[-1]

    def connect(self, person):
        """A socket that has had its snapshot."""
        socket = self.open(person.session, f"gridbid_seat={person.token}")
        socket.until(type="snapshot")
        return socket

    def stop(self):
        if self.loop.is_closed():
            return
        for socket in self._sockets:
            socket.close()
        if self.application.clerk:
            self.application.clerk.stop()
        self.loop.call_soon_threadsafe(self.loop.stop)
        self._thread.join()
        self.loop.close()


@pytest.fixture
def start_process(transactional_db):
    processes = []

    def start():
        processes.append(Process())
        return processes[-1]

    yield start
    for process in processes:
        process.stop()


@pytest.fixture(scope="module")
def shared_server(tmp_path_factory):
    """One real server for all the tests of a module."""
    server = Server(tmp_path_factory.mktemp("server"))
    try:
        yield server.start()
    finally:
        server.stop()
        print(server.output)


@pytest.fixture
def process(start_process):
    return start_process()

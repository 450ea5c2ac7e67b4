"""Keeps large uploads from stalling the event loop or filling the disk."""

from typing import Any

from daphne import http_protocol

from market.files import CLASS_BYTES, MB, TABLE_BYTES


def limit_request_bodies() -> None:
    """Daphne has no setting for either, so its request class is replaced."""
    largest = max(CLASS_BYTES.value, TABLE_BYTES.value) + MB
    refusal = f"The upload is over this server's limit of {largest // MB - 1:,} MB.".encode()

    class Request(http_protocol.WebRequest):  # type: ignore[misc]
        _received = 0
        _refused = False

        def __init__(self, *args: Any, **kwargs: Any) -> None:
            # Twisted would parse every upload in memory and on the event loop, for nobody.
            super().__init__(*args, **kwargs, parsePOSTFormSubmission=False)

        def gotLength(self, length: int | None) -> None:  # noqa: N802
            super().gotLength(length)
            self._check(length or 0)

        def handleContentChunk(self, data: bytes) -> None:  # noqa: N802
            self._received += len(data)
            self._check(self._received)
            if not self._refused:
                super().handleContentChunk(data)

        def process(self) -> Any:
            return None if self._refused else super().process()

        def _check(self, size: int) -> None:
            if size > largest and not self._refused:
                self._refused = True
                self.channel.transport.write(
                    b"HTTP/1.1 413 Content Too Large\r\nContent-Type: text/plain\r\n"
                    b"Connection: close\r\nContent-Length: %d\r\n\r\n%s" % (len(refusal), refusal)
                )
                self.channel.loseConnection()

    http_protocol.WebRequest = Request

"""The errors that users see."""


class GridbidError(Exception):
    """Something the user can mend. The message names the place and the cause."""


class InputError(GridbidError, ValueError):
    """A file, an option or a value that cannot be used."""


class OfferError(InputError):
    """An offer that the rules do not allow."""

    def __init__(self, message: str, fields: dict[int, str] | None = None) -> None:
        super().__init__(message)
        #: What is wrong with each bad item of the offer, by its position from 0.
        self.fields = fields or {}


class SandboxError(GridbidError):
    """This machine cannot run uploaded code safely."""

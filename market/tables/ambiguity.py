"""The error for a table that can be read in more than one way."""

from collections.abc import Sequence

from market.errors import InputError


class AmbiguityError(InputError):
    """Read the file again with the keyword `option` set to one of `choices`."""

    def __init__(self, question: str, option: str, choices: Sequence[str]) -> None:
        super().__init__(question, option, choices)
        #: The message without its pointer to the command line, for a page that offers the choices.
        self.question = question
        self.option = option
        self.choices = tuple(choices)

    def __str__(self) -> str:
        return f"{self.question} Choose with --{self.option}."

"""The `gridbid` command: gathers the subcommands and turns errors into messages."""

import gc
import pkgutil
import sys
from importlib import import_module

import typer

from gridbid import commands
from gridbid.output import notify
from market.errors import GridbidError

BAD_INPUT = 2


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Electricity-market experiments: live bidding, agents and tournaments.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(lambda: None)
    for found in pkgutil.iter_modules(commands.__path__):
        app.command(found.name)(import_module(f"{commands.__name__}.{found.name}").command)
    return app


def main() -> None:
    # At the usual threshold, collections take a third of the time of importing Numba.
    gc.set_threshold(50_000)
    try:
        build_app()(prog_name="gridbid")
    except GridbidError as error:
        notify(f"Error: {error}")
        sys.exit(BAD_INPUT)
    except OSError as error:
        # Such as a full disk, or an output folder that cannot be made.
        notify(f"Error: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
        sys.exit(BAD_INPUT)

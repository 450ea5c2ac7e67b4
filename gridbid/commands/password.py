from pathlib import Path
from typing import Annotated

import typer

from market.errors import InputError


def command(
    email: Annotated[str, typer.Argument(help="The instructor's e-mail address.")],
    data: Annotated[Path | None, typer.Option(help="The server's data folder.")] = None,
) -> None:
    """Give an instructor a new password, in place of a forgotten one."""
    from gridbid.server.startup import explaining_database_errors, open_site

    open_site(data, create=False)

    from axes.utils import reset as lift_lockout
    from django.contrib.auth.password_validation import validate_password
    from django.core.exceptions import ValidationError

    from experiments.accounts.models import User

    with explaining_database_errors():
        user = User.objects.filter(email=email.strip().lower()).first()
        if user is None:
            raise InputError(f"No instructor has the address {email}.")
        password = typer.prompt("New password", hide_input=True, confirmation_prompt=True)
        try:
            validate_password(password, user)
        except ValidationError as error:
            raise InputError(" ".join(error.messages)) from error
        user.set_password(password)
        user.save(update_fields=["password"])
        lift_lockout(username=user.email)
    print("The password is changed.")

"""Run on the bots' own data folder: makes an instructor who cannot sign in, and prints a token."""

import django


def main() -> None:
    django.setup()

    from experiments.accounts.models import User
    from experiments.api.models import issue_token

    print(issue_token(User.objects.create_user("bots@gridbid.invalid", None, name="Bots"), "Bots"))


if __name__ == "__main__":
    main()

import platform
from dataclasses import asdict

import typer

from gridbid.output import Format, FormatOption, print_json, print_table


def command(output: FormatOption = Format.TABLE) -> None:
    """Say what this machine can confine. Exits with 1 if uploaded agents are not safe here."""
    from market.sandbox import Limits, refusal
    from market.sandbox.checkup import check_sandbox
    from market.sandbox.launch import obstacle

    limits, reason = Limits.from_environment(), refusal()
    checks = [] if reason else list(check_sandbox())
    confined = obstacle() is None and all(check.passed for check in checks)
    if confined:
        verdict = "Uploaded agents are confined, by Landlock, seccomp and resource limits."
    elif obstacle():
        verdict = reason or f"Agents run unconfined, since they are trusted and {obstacle()}."
    else:
        verdict = "A check failed. Do not run strangers' code here until it passes."
    system = f"{platform.system()} {platform.release()}, Python {platform.python_version()}"

    if output is Format.JSON:
        facts = {"system": system, "confined": confined, "verdict": verdict}
        print_json(facts | {"checks": list(map(asdict, checks)), "limits": asdict(limits)})
    else:
        rows = [[c.name, "yes" if c.passed else f"NO: {c.detail}"] for c in checks]
        rows += [[f"Limit: {name}", f"{value:g}"] for name, value in asdict(limits).items()]
        print_table(system, ["Check", "Result"], rows)
        print(verdict)
    if not confined:
        raise typer.Exit(1)

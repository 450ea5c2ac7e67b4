"""Classes of plain agents, as students write them: short, in pure Python, and all different."""

from pathlib import Path

from market.shipped import EXAMPLES

#: Every example that returns a price a block, three of which use history or `random`.
_STYLES = (
    "cautious speculator thrifty cournot squeezer markup follower gambler bandit at_cost greedy"
).split()


def write_class(folder: Path, count: int, styles: list[str] | None = None) -> list[Path]:
    styles = styles or _STYLES
    folder.mkdir()
    files = [folder / f"student_{number:03}.py" for number in range(count)]
    for number, file in enumerate(files):
        source = (EXAMPLES / "agents" / f"{styles[number % len(styles)]}.py").read_text()
        # Games between agents with the very same code could be reused.
        file.write_text(f"{source}\n# {number}\n")
    return files

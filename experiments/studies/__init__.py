"""Reruns of the papers' experiments. None needs Django or a database.

A study is a module or package here with a function `run(study: Study) -> Report`.
"""

STUDIES = ("classification", "diffusion", "portfolio", "two-settlement", "dutch", "mitigation")

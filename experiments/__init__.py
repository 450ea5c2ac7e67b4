"""The web site: one Django app a domain."""

#: Installed in this order; each has a `urls.py` that is mounted at the root.
APPS = (
    "experiments.accounts",
    "experiments.courses",
    "experiments.jobs",
    "experiments.submissions",
    "experiments.tournaments",
    "experiments.live",
    "experiments.setup",
    "experiments.research",
    "experiments.debrief",
    "experiments.api",
    "experiments.curves",
    "experiments.panel",
)

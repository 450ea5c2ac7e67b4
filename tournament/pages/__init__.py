"""Self-contained HTML pages of a tournament's result."""

from tournament.pages.rendering import CONTENT_POLICY
from tournament.pages.replay import replay_page
from tournament.pages.report import Links, author_page, report_page

__all__ = ["CONTENT_POLICY", "Links", "author_page", "replay_page", "report_page"]

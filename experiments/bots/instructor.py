"""What the bots cannot do for themselves, done through the HTTP API."""

from typing import Any

import httpx

from experiments.bots.bot import tls_context
from market.errors import GridbidError, InputError

COURSE = "Load tests"
_TIMEOUT_SECONDS = 120


class Instructor:
    def __init__(self, url: str, token: str) -> None:
        if not (token.isascii() and token.isprintable() and token.strip()):
            raise InputError("--token is not an API token. Make one on your account's page.")
        self._url, self._token = url, token.strip()
        self._session = ""

    def create(self, title: str, plan: dict[str, Any]) -> str:
        """Create the session in a course kept for the purpose, and give its code."""
        courses = self._call("GET", "courses/")["courses"]
        course = next((each for each in courses if each["name"] == COURSE), None)
        course = course or self._call("POST", "courses/", name=COURSE)
        session = self._call("POST", f"courses/{course['id']}/sessions/", title=title, plan=plan)
        self._session = f"sessions/{session['id']}/"
        return str(session["code"])

    def start(self) -> None:
        self._call("POST", f"{self._session}start/")

    def end(self) -> None:
        self._call("POST", f"{self._session}end/")

    def offers_stored(self) -> int:
        """How many offers of people the record holds, not counting those that timed out."""
        return int(self._call("GET", self._session)["offers_by_people"])

    def _call(self, method: str, path: str, **body: Any) -> Any:
        try:
            response = httpx.request(
                method,
                f"{self._url}/api/v1/{path}",
                json=body or None,
                headers={"Authorization": f"Bearer {self._token}"},
                timeout=_TIMEOUT_SECONDS,
                verify=tls_context(),
                trust_env=False,
            )
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise GridbidError(f"{self._url} cannot be reached: {error}") from None
        try:
            answer = response.json()
        except ValueError:
            answer = None
        if not isinstance(answer, dict):
            status = response.status_code
            raise GridbidError(f"{self._url} does not answer as Gridbid does (status {status}).")
        if not response.is_success:
            raise GridbidError(f"{self._url} refused: {answer.get('error')}")
        return answer

"""The page that creates a session, filled in without a browser."""

from html.parser import HTMLParser

from experiments.live.models import Session


class Fields(HTMLParser):
    """What a browser would post from the page as it stands."""

    def __init__(self, response):
        super().__init__()
        self.values, self._open = {}, None
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "input" and given.get("type") == "checkbox":
            if "checked" in given:
                self.values.setdefault(given["name"], []).append(given.get("value", "on"))
        elif tag == "input":
            self.values[given["name"]] = given.get("value", "")
        elif tag in ("select", "textarea"):
            self._open = (tag, given["name"])
        elif tag == "option" and ("selected" in given or self._open[1] not in self.values):
            self.values[self._open[1]] = given["value"]

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag == "textarea":
            self._open = None


class Page:
    def __init__(self, client, course, preset="first-lesson"):
        self.client, self.url = client, f"/courses/{course.pk}/sessions/new/?preset={preset}"
        self.values = Fields(client.get(self.url)).values

    def change(self, changes):
        """As htmx does it."""
        response = self.client.post(self.url, self.values | changes, headers={"HX-Request": "true"})
        self.values = Fields(response).values
        return response

    def submit(self, changes=None):
        return self.client.post(self.url, self.values | (changes or {}))

    def create(self, changes=None):
        response = self.submit(changes)
        assert response.status_code == 302, response.context["draft"].mistakes
        return Session.objects.first()

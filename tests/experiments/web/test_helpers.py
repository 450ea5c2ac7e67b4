import pytest

from experiments.web import links
from experiments.web.downloads import download
from experiments.web.filters import duration, money
from experiments.web.limits import client_address


@pytest.mark.parametrize(
    ("public", "hosts", "browsed", "given"),
    [
        ("", ["localhost"], "localhost:8000", "http://localhost:8000/x"),
        ("", ["*"], "localhost:8000", "http://192.0.2.7:8000/x"),
        ("", ["*"], "lab.example.edu:8000", "http://lab.example.edu:8000/x"),
        ("https://gridbid.example.edu", ["*"], "localhost", "https://gridbid.example.edu/x"),
    ],
)
def test_links_use_an_address_that_phones_reach(
    rf, settings, monkeypatch, public, hosts, browsed, given
):
    settings.PUBLIC_URL, settings.ALLOWED_HOSTS = public, hosts
    monkeypatch.setattr(links, "network_addresses", lambda: ["192.0.2.7"])
    assert links.public_url(rf.get("/", headers={"Host": browsed}), "/x") == given


@pytest.mark.parametrize(("proxied", "address"), [(False, "127.0.0.1"), (True, "192.0.2.2")])
def test_only_our_own_proxy_is_believed_about_an_address(rf, settings, proxied, address):
    settings.BEHIND_PROXY = proxied
    request = rf.get("/", headers={"X-Forwarded-For": "192.0.2.1, 192.0.2.2"})
    assert client_address(request) == address


def test_a_downloads_name_cannot_break_its_header():
    header = download(b"", 'a"\r\nSet-Cookie: ../x', "csv")["Content-Disposition"]
    assert header == 'attachment; filename="a-set-cookie-x.csv"'


def test_amounts_and_times_read_as_people_say_them():
    assert [money(-1234.6), money(-0.2), money(None), money(5, 2)] == [
        "−$1,235",
        "$0",
        "–",
        "$5.00",
    ]
    assert [duration(0.2), duration(80), duration(600)] == ["1 second", "80 seconds", "10 minutes"]

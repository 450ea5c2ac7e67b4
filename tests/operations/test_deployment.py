"""The site of docs/deployment.md: nginx with TLS, two servers, PostgreSQL, Redis and e-mail."""

import email.policy
import json
import re
import socketserver
import ssl
import subprocess
import sys
import threading
from contextlib import ExitStack
from types import SimpleNamespace

import httpx
import pytest
import redis

from tests.operations import proxy
from tests.operations.services import Redis, program, query
from tests.operations.sites import bots, figures_of, manifest_of, new_token, until, wait_until_ready
from tests.support.server import EMAIL, ROOT, Server

PLAYERS, MARKETS, PERIODS = 18, 3, 30


class Inbox(socketserver.StreamRequestHandler):
    """Enough of SMTP to take a message."""

    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                text = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.messages.append(
                    email.message_from_bytes(text, policy=email.policy.SMTP)
                )
            self.wfile.write(b"250 ok\r\n")


def start_together(servers):
    """As after a boot: both find an empty database, and no secret key."""
    for server in servers:
        command = proxy.unit_command("gridbid@.service", {"%i": server.port})
        with server.log.open("ab") as log:
            server.process = subprocess.Popen(
                command, env=server.env, stdout=subprocess.DEVNULL, stderr=log
            )
    for server in servers:
        wait_until_ready(server)


@pytest.fixture(scope="module")
def site(postgres, tmp_path_factory):
    with ExitStack() as stack:
        servers = [Server(tmp_path_factory.mktemp("server")) for _ in range(2)]
        nginx = stack.enter_context(proxy.Nginx([server.port for server in servers]))
        relay = stack.enter_context(Redis())
        mail = stack.enter_context(socketserver.TCPServer(("127.0.0.1", 0), Inbox))
        mail.messages = []
        threading.Thread(target=mail.serve_forever, daemon=True).start()
        stack.callback(mail.shutdown)
        database = postgres.new_database()
        env = proxy.environment(
            GRIDBID_URL=nginx.url,
            GRIDBID_DATA=str(servers[0].data),
            DATABASE_URL=database,
            REDIS_URL=relay.url,
            GRIDBID_EMAIL_URL=f"smtp://127.0.0.1:{mail.server_address[1]}",
        )
        for server in servers:
            server.env |= env | {"SSL_CERT_FILE": str(nginx.certificate)}
            stack.callback(lambda server=server: print(server.output))
            stack.callback(server.stop)
        start_together(servers)
        trusting = ssl.create_default_context(cafile=nginx.certificate)
        web = httpx.Client(base_url=nginx.url, verify=trusting, trust_env=False, timeout=60)
        stack.enter_context(web)
        token = new_token(servers[0])
        yield SimpleNamespace(**locals())


def post(site, path, **fields):
    assert site.web.get(path).status_code == 200
    fields["csrfmiddlewaretoken"] = site.web.cookies["csrftoken"]
    return site.web.post(path, data=fields, headers={"Origin": site.nginx.url})


def test_pages_come_over_tls_alone(site):
    home = site.web.get("/")
    assert "max-age" in home.headers["strict-transport-security"]
    assets = re.findall(r'"(/static/[^"]+)"', home.text)
    assert {site.web.get(asset).status_code for asset in assets} == {200}
    assert site.web.get("/healthz").json() == {"database": "ok", "workers": "ok"}
    for port in (site.nginx.plain_port, site.servers[0].port):
        plain = httpx.get(f"http://127.0.0.1:{port}/sign-in/", trust_env=False)
        assert (plain.status_code, plain.headers["location"][:8]) == (301, "https://")


def test_djangos_deployment_checks_pass(site):
    command = [sys.executable, "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    done = subprocess.run(command, env=site.servers[0].env, cwd=ROOT, capture_output=True)
    assert b"no issues" in done.stdout, done.stderr.decode()


def test_a_forgotten_password_is_reset_by_email(site):
    site.servers[0].python("""
        from experiments.accounts.models import User
        user = User.objects.get()
        user.set_password("long forgotten")
        user.save()
    """)
    assert post(site, "/reset/", email=EMAIL).status_code == 302
    (message,) = until(lambda: site.mail.messages, "the message")
    assert (message["from"], message["to"]) == ("gridbid@example.edu", EMAIL)
    link = re.search(rf"{site.nginx.url}/\S+", message.get_content())[0]
    form = site.web.get(link).headers["location"]
    password = "tidal-lagoon-9"
    assert post(site, form, new_password1=password, new_password2=password).status_code == 302
    assert post(site, "/sign-in/", username=EMAIL, password=password).status_code == 302
    # Requests go to the two servers in turn, so both must hold the same secret key.
    assert [site.web.get("/courses/").status_code for _ in range(4)] == [200] * 4


def test_the_service_units_are_sound_and_the_nightly_backup_runs(site, tmp_path):
    for name in ("gridbid@.service", "gridbid-backup.service"):
        (tmp_path / name).write_text(proxy.unit(name, {}))
    (tmp_path / "gridbid-backup.timer").write_text(proxy.localised("gridbid-backup.timer", {}))
    verify = [program("systemd-analyze"), "verify", "--man=no", *map(str, tmp_path.iterdir())]
    said = subprocess.run(verify, capture_output=True, text=True)
    assert (said.returncode, "gridbid" in said.stderr) == (0, False), said.stderr

    command = proxy.unit_command("gridbid-backup.service", {"/var/backups/gridbid": tmp_path})
    subprocess.run(command, env=site.servers[0].env, check=True)
    (backup,) = tmp_path.glob("gridbid-backup-*.zip")
    assert manifest_of(backup)["tables"]["accounts_user"]["rows"] == 1


def test_a_session_outlives_a_server_and_restarts_of_redis_and_postgresql(site, postgres):
    def one(statement):
        return query(site.database, statement)[0][0]

    def play_on(crowd):
        """Every market clears two more periods, and the session is not over."""
        goal = one("SELECT COALESCE(MAX(cleared), 0) + 2 FROM live_game")

        def has_gone_on():
            assert crowd.poll() is None
            return one("SELECT COALESCE(MIN(cleared), 0) FROM live_game") >= goal

        until(has_gone_on, "two more periods")
        assert one("SELECT status FROM live_session") == "running"

    def relays():
        with redis.Redis.from_url(site.relay.url) as client:
            return client.zcard("asgi:group:live"), "cmdstat_zadd" in client.info("commandstats")

    split_markets = """
        SELECT 1 FROM live_seat s JOIN live_participant p ON p.id = s.participant_id
        WHERE p.host <> '' GROUP BY s.game_id HAVING COUNT(DISTINCT p.host) = 2
    """
    first, second = site.servers
    with bots(first, site.nginx.url, site.token, players=PLAYERS, periods=PERIODS) as crowd:
        play_on(crowd)
        until(lambda: query(site.database, split_markets), "a market on both servers")

        site.relay.stop()
        play_on(crowd)
        site.relay.start()
        until(lambda: relays() == (2, True), "both servers to find Redis again")

        postgres.stop()
        # One request, since each waits for the database as long as the pool does.
        page = site.web.get("/p/a-personal-link/")
        assert (page.status_code, "database is not answering" in page.text) == (503, True)
        postgres.start()
        play_on(crowd)

        first.kill()
        play_on(crowd)
        figures = figures_of(crowd)

    assert figures["offers_sent"] == figures["offers_stored"] == PLAYERS * PERIODS
    assert one("SELECT COUNT(*) FROM live_offer WHERE result IS NOT NULL") == PLAYERS * PERIODS
    cleared = "SELECT ARRAY_AGG(number ORDER BY number) FROM live_period GROUP BY game_id"
    assert query(site.database, cleared) == [(list(range(1, PERIODS + 1)),)] * MARKETS
    second.python("""
        from experiments.live.models import Game, Session
        from tests.experiments.live.helpers import assert_equals_replay
        assert Session.objects.get().status == "finished"
        for game in Game.objects.all():
            assert_equals_replay(game)
    """)
    until(lambda: site.web.get("/healthz").is_success, "the workers to be back")

    logs = first.output + second.output
    records = [json.loads(line) for line in logs.splitlines() if line.startswith("{")]
    said = " ".join(f"{record['message']} {record.get('error')}" for record in records)
    for expected in ("Redis cannot be reached", "waits for the database", "/p/<token>/"):
        assert expected in said
    assert "deadlock" not in said
    logs += "".join(file.read_text() for file in site.nginx.folder.glob("*.log"))
    assert '"status":101' in logs
    private = query(site.database, "SELECT token FROM live_participant")
    private += query(site.database, "SELECT key FROM live_session")
    private += [(site.token,), (EMAIL,), ("a-personal-link",), ("not-for-the-log",), ("Bot 1",)]
    assert [secret for (secret,) in private if secret in logs] == []

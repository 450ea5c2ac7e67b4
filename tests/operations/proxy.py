"""The files under deploy/, with their ports and paths pointed at a test's own."""

import shlex
import subprocess
import sys
from configparser import ConfigParser
from pathlib import Path

from tests.operations.services import Service, program
from tests.support.server import ROOT, free_port

DEPLOY = ROOT / "deploy"
_AROUND = """
daemon off; master_process off; pid nginx.pid;
events {}
http {
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path other; uwsgi_temp_path other; scgi_temp_path other;
    include site.conf;
}
"""


def localised(name, replacements):
    text = (DEPLOY / name).read_text()
    for old, new in replacements.items():
        assert old in text, f"{name} no longer holds {old}"
        text = text.replace(old, str(new))
    return text


def environment(**own):
    lines = (DEPLOY / "gridbid.env").read_text().splitlines()
    shown = dict(line.split("=", 1) for line in lines if not line.startswith("#"))
    assert own.keys() <= shown.keys()
    return shown | own


def unit(name, replacements):
    return localised(name, {"/opt/gridbid/bin": Path(sys.executable).parent, **replacements})


def unit_command(name, replacements):
    parser = ConfigParser(interpolation=None)
    parser.read_string(unit(name, replacements))
    return shlex.split(parser["Service"]["ExecStart"])


class Nginx(Service):
    def __init__(self, upstreams):
        super().__init__()
        self.upstreams, self.plain_port = upstreams, free_port()
        self.url = f"https://127.0.0.1:{self.port}"
        self.certificate = self.folder / "fullchain.pem"

    def prepare(self):
        request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
        request += " -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
        request += " -addext keyUsage=digitalSignature,keyCertSign"
        request += " -keyout privkey.pem -out fullchain.pem"
        command = [program("openssl"), *request.split()]
        subprocess.run(command, cwd=self.folder, check=True, capture_output=True)
        own = {
            "listen 80;": f"listen 127.0.0.1:{self.plain_port};",
            "listen 443 ": f"listen 127.0.0.1:{self.port} ",
            ":8001 ": f":{self.upstreams[0]} ",
            ":8002 ": f":{self.upstreams[1]} ",
            "/etc/gridbid": self.folder,
            "/var/log/nginx": self.folder,
        }
        (self.folder / "site.conf").write_text(localised("nginx.conf", own))
        (self.folder / "nginx.conf").write_text(_AROUND)

    def command(self):
        return [program("nginx"), "-p", self.folder, "-c", "nginx.conf", "-e", "stderr"]

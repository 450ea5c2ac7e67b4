"""The environment variables that configure a server, validated, and its data folder."""

import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import (
    BaseModel,
    BeforeValidator,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
)

from market.errors import InputError

_PREFIX = "GRIDBID_"
_UNPREFIXED = ("DATABASE_URL", "REDIS_URL")
#: Plain, encrypted after the greeting, and encrypted from the start.
MAIL_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}


def _split_commas(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def _require_client(module: str) -> None:
    if find_spec(module) is None:
        raise ValueError("its client is missing; install Gridbid with the 'servers' extra")


def _port_of(url: str) -> int | None:
    try:
        return urlsplit(url).port
    except ValueError:
        # The original message would quote what may be part of a password.
        raise ValueError("its port is no number; in a password, write / as %2F") from None


class Environment(BaseModel, frozen=True):
    """Each field is read from GRIDBID_<NAME>, except the two service addresses."""

    data: Path = Field(Path("gridbid-data"), validate_default=True)
    database_url: str = ""
    redis_url: str = ""
    secret_key: Annotated[str, Field(min_length=50)] | None = None
    url: str = ""
    allowed_hosts: Annotated[tuple[str, ...], BeforeValidator(_split_commas)] = ()
    time_zone: str = "UTC"
    debug: bool = False
    log_level: Annotated[
        Literal["DEBUG", "INFO", "WARNING", "ERROR"], BeforeValidator(str.upper)
    ] = "WARNING"
    log_format: Annotated[Literal["text", "json"], BeforeValidator(str.lower)] = "text"
    email_url: str = ""
    email_from: str = Field("", pattern=r"^[^\r\n]+@[^\r\n]+$")
    tournament_workers: Annotated[int, Field(ge=1, le=1024)] | None = None
    scheduler: str = ""

    @field_validator("data")
    @classmethod
    def _absolute(cls, folder: Path) -> Path:
        return folder.expanduser().resolve()

    @field_validator("database_url")
    @classmethod
    def _known_database(cls, url: str) -> str:
        if urlsplit(url).scheme not in {"sqlite", "postgres", "postgresql"}:
            raise ValueError("it must start with postgresql:// or sqlite:///")
        if urlsplit(url).scheme != "sqlite":
            _port_of(url)
            _require_client("psycopg_pool")
        return url

    @field_validator("redis_url")
    @classmethod
    def _redis_address(cls, url: str) -> str:
        if urlsplit(url).scheme not in {"redis", "rediss", "unix"}:
            raise ValueError("it must start with redis://, rediss:// or unix://")
        _port_of(url)
        _require_client("channels_redis")
        return url

    @field_validator("email_url")
    @classmethod
    def _mail_server(cls, url: str, others: ValidationInfo) -> str:
        parts = urlsplit(url)
        if parts.scheme not in MAIL_PORTS or not parts.hostname:
            raise ValueError("it must look like smtp+starttls://user:password@mail.example.edu")
        _port_of(url)
        if others.data.get("url") == "":
            raise ValueError("set GRIDBID_URL too, for the links that are sent")
        return url

    @field_validator("url")
    @classmethod
    def _site_address(cls, url: str) -> str:
        parts = urlsplit(url)
        if parts.scheme not in {"http", "https"} or not parts.hostname or parts.path.strip("/"):
            raise ValueError("it must look like https://gridbid.example.edu, with no path")
        return f"{parts.scheme}://{parts.netloc.lower()}"

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError("it must name a time zone, such as Europe/Lisbon") from None
        return name

    @property
    def sqlite_file(self) -> Path:
        return self.data / "gridbid.sqlite3"

    @property
    def secret_key_file(self) -> Path:
        return self.data / "secret-key"


def variable_name(field: str) -> str:
    name = field.upper()
    return name if name in _UNPREFIXED else _PREFIX + name


def read_environment(variables: Mapping[str, str] = os.environ) -> Environment:
    """Validate the variables. One that is empty counts as unset."""
    given = {
        field: value
        for field in Environment.model_fields
        if (value := variables.get(variable_name(field), "").strip())
    }
    try:
        return Environment.model_validate(given)
    except ValidationError as error:
        # The values stay out of the message: an address may hold a password.
        problems = (
            f"{variable_name(str(problem['loc'][0]))} cannot be used: "
            + problem["msg"].removeprefix("Value error, ")
            for problem in error.errors()
        )
        raise InputError("\n".join(problems)) from None


def prepare_data_folder(environment: Environment) -> None:
    """Make the folder and its secret key, readable by this user alone."""
    key_file = environment.secret_key_file
    try:
        environment.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        if environment.secret_key is None and not key_file.exists():
            _make_first_key(key_file)
    except OSError as error:
        raise InputError(
            f"The data folder {environment.data} cannot be used: {error.strerror}. "
            "Name another with --data or GRIDBID_DATA."
        ) from error


def _make_first_key(file: Path) -> None:
    """Of two servers that start together, both must end up with the same key."""
    with _draft_key(file, secrets.token_urlsafe(50)) as draft:
        try:
            file.hardlink_to(draft)
        except FileExistsError:
            return
        except OSError:
            # A file system without hard links.
            draft.replace(file)


def replace_secret_key(environment: Environment, key: str) -> None:
    with _draft_key(environment.secret_key_file, key) as draft:
        draft.replace(environment.secret_key_file)


@contextmanager
def _draft_key(file: Path, key: str) -> Iterator[Path]:
    """Written aside, so that a kill never leaves half a key."""
    draft = file.with_suffix(f".{os.getpid()}")
    try:
        draft.touch(mode=0o600)
        draft.write_text(key)
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def secret_key(environment: Environment) -> str:
    """The stored key. Tools that only import the settings get one that is kept nowhere."""
    if environment.secret_key:
        return environment.secret_key
    try:
        return environment.secret_key_file.read_text().strip()
    except FileNotFoundError:
        return secrets.token_urlsafe(50)


def prepare_site() -> None:
    """Run before Django starts in any process that serves or manages the site."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gridbid.settings")
    if os.environ["DJANGO_SETTINGS_MODULE"] == "gridbid.settings":
        prepare_data_folder(read_environment())

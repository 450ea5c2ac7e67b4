import pytest

from tests.operations.services import Postgres


@pytest.fixture(scope="module")
def postgres():
    with Postgres() as server:
        yield server

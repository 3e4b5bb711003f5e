import pytest

from tests.durability.services import Postgres, started


@pytest.fixture(scope="module")
def postgres():
    with started(Postgres) as service:
        yield service

"""Runs the real ledd-mqtt between ledd on a private bus and mosquitto on loopback."""

import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).resolve().parents[1] / "e2e"))

from peers import Site  # noqa: E402


@pytest.fixture
def site(tmp_path):
    """Nothing runs yet but the bus."""
    empty = Site(tmp_path)
    yield empty
    empty.close()


@pytest.fixture
def hall(site):
    """The broker, ledd on peers.BOARD, and a bridge with the id hall, in the group shop."""
    return site.start()

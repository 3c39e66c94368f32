"""Runs the real ledd, ledctl and busctl on a private bus. LEDD_BUILD names the build folder."""

import pytest

from harness import DEMO_BOARD, Bus, Daemon
from rules_harness import Rules


@pytest.fixture
def bus(tmp_path):
    """A private session bus with no ledd on it."""
    private = Bus(tmp_path)
    yield private
    private.close()


@pytest.fixture
def start(bus):
    """Starts ledd on a board (text or a path). Each must end cleanly, with no rule broken."""
    daemons = []

    def start_daemon(board=DEMO_BOARD, *flags, **options):
        daemons.append(Daemon(bus, board, flags, **options))
        return daemons[-1]

    yield start_daemon
    for daemon in daemons:
        daemon.close()


@pytest.fixture
def ledd(start):
    """ledd --simulate --trace on config/examples/demo.yaml."""
    return start(DEMO_BOARD, "--trace")


@pytest.fixture
def follow(bus, start):
    """Starts ledd and ledd-rules on the given rules. ledd-rules must end cleanly."""
    started = []

    def start_rules(rules, **options):
        started.append(Rules(bus, start, rules, **options))
        return started[-1]

    yield start_rules
    for rules in started:
        rules.close()

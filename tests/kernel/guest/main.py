"""Runs the checks in order, inside the virtual machine. The host numbers the lines."""

import importlib
import sys
import termios
import traceback
from pathlib import Path

from harness import attempt, board, checks, equal

REBOOTED = Path("/var/lib/suite-rebooted")
FAILURES_MAX = 10


def run_checks(*modules):
    for module in modules:
        importlib.import_module(module)
    failures = 0
    for name, function in checks:
        try:
            function()
            if board.process:
                equal(board.ask("breaches"), "")
            print(f"ok - {name}")
        except Exception:
            print(f"not ok - {name}\n{traceback.format_exc()}", end="")
            print(attempt("journalctl", "-o", "cat", "-n", "12", "-u", "ledd").stdout, end="")
            failures += 1
            if failures == FAILURES_MAX:
                sys.exit("Too many failures; each takes minutes to be sure of.")


if REBOOTED.exists():
    run_checks("second_boot")
    print("finished")
    termios.tcdrain(sys.stdout)
    attempt("systemctl", "poweroff", "--force", "--force")
else:
    run_checks("install", "wires", "service", "faults", "hobby", "strips", "hotplug", "clock",
               "rules", "mqtt", "before_reboot")
    REBOOTED.touch()
    # The shutdown has begun and waits for these files. If it has not, suite.service reboots.
    for name in "first", "last":
        Path("/run", name).touch()

"""What the checks of rules share: the example boards, and telling an LED's colour and motion."""

import json
import time
from pathlib import Path

from harness import attempt, board, run, wait_for

EXAMPLES = Path("/usr/share/ledd/examples")
UNITS = Path("/etc/systemd/system")
STATUS, WAN = 0, 3  # the first of each light's LEDs on the router's chip


def router():
    return (EXAMPLES / "router.yaml").read_text()


def rules_unit(name):
    return run("systemctl", "show", "--value", "-p", name, "ledd-rules").strip()


def wait_rule(name, **expected):
    def probe():
        result = attempt("ledctl", "--json", "rules", user="stranger")
        rules = json.loads(result.stdout)["rules"] if result.returncode == 0 else []
        return next((rule for rule in rules if rule["name"] == name), {})
    wait_for(probe, lambda rule: expected.items() <= rule.items())


def lit_parts(first):
    """Such as "rg" for yellow, at any brightness."""
    levels = board.light("rgb")[first:first + 3]
    return "".join(part for part, level in zip("rgb", levels) if level > 0)


def wait_steady(first, parts):
    def steady():
        seen = set()
        for _ in range(12):
            seen.add(lit_parts(first))
            time.sleep(0.1)
        return seen
    wait_for(steady, {parts})


def wait_blinking(first, parts):
    for expected in parts, "", parts:
        wait_for(lambda: lit_parts(first), expected)


def add_unit(name, text):
    (UNITS / name).write_text(text)
    run("systemctl", "daemon-reload")


def wait_command(path):
    """A command for a unit, which returns once the file is there."""
    return f"/bin/sh -c 'until [ -e {path} ]; do sleep 1; done'"

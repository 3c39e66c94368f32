"""What the checks share: commands, waiting, and the board behind the relay."""

import json
import os
import re
import signal
import struct
import subprocess
import time
from collections import namedtuple
from pathlib import Path

SUITE = Path(__file__).parent
BOARD = (SUITE / "board.yaml").read_text()
BOARD_FILE = Path("/etc/ledd/ledd.yaml")
LEDS = Path("/sys/class/leds")
LOCALTIME = Path("/etc/localtime")
HOUR = 3600
PATIENCE = 120
# The five chips, each with an output that starts at its first LED.
FIVE = {"rgb": "status", "bar": "wan", "phone": "notify", "cover": "lid", "front": "panel"}
RESET_LINES = {"rgb": "LINE0", "bar": "LINE1", "phone": "LINE2", "cover": "LINE3", "front": "LINE5"}

Transfer = namedtuple("Transfer", "written read hz")
checks = []


def check(name, each=None):
    """Registers a check, or one for each value, which fills the name's braces."""
    def register(function):
        if each is None:
            checks.append((name, function))
        for value in each or ():
            checks.append((name.format(value), lambda value=value: function(value)))
        return function
    return register


def equal(found, expected):
    assert found == expected, f"found {found!r}, expected {expected!r}"


def contains(text, part):
    assert part in text, f"{part!r} is not in {text!r}"


def attempt(*command, user=None):
    prefix = ["setpriv", "--reuid", user, "--regid", user, "--init-groups"] if user else []
    return subprocess.run([*prefix, *command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          stdin=subprocess.DEVNULL, encoding="utf-8", timeout=5 * PATIENCE)


def run(*command, user=None, status=0):
    result = attempt(*command, user=user)
    assert result.returncode == status, f"{command} exited {result.returncode}: {result.stdout}"
    return result.stdout


def ledctl(*arguments, user=None):
    """On a slow machine a reply may come before the frame is out, and count a chip as offline."""
    result = attempt("ledctl", *arguments, user=user)
    assert result.returncode in (0, 3), f"ledctl {arguments}: {result.stdout}"
    return result.stdout


def systemctl(verb):
    run("systemctl", "reset-failed")  # or this many starts would pass the unit's limit
    run("systemctl", verb, "ledd")


def unit(name):
    return run("systemctl", "show", "--value", "-p", name, "ledd").strip()


def exposure(service):
    """The score of systemd-analyze security: 0 is the tightest sandbox, and 10 is none."""
    score = re.search(rf"exposure level for {re.escape(service)}: ([\d.]+)",
                      run("systemd-analyze", "security", service))[1]
    print(f"exposure {score}")
    return float(score)


def journal():
    run("journalctl", "--sync")
    return run("journalctl", "-o", "cat", f"_SYSTEMD_INVOCATION_ID={unit('InvocationID')}")


def chip_property(chip, name):
    return json.loads(run("busctl", "--json=short", "get-property", "org.ledd1",
                          f"/org/ledd1/chip/{chip}", "org.ledd1.Chip", name))["data"]


def busctl_set(output, color):
    return ("busctl", "call", "org.ledd1", f"/org/ledd1/output/{output}", "org.ledd1.Output", "Set",
            "sa{sv}", color, "0")


def wait_for(probe, expected=True):
    """`expected` is a value, or a function that accepts one."""
    deadline = time.monotonic() + PATIENCE
    while True:
        found = probe()
        if expected(found) if callable(expected) else found == expected:
            return found
        assert time.monotonic() < deadline, f"still {found!r}, expected {expected!r}"
        time.sleep(0.05)


def wait_online(*chips):
    for chip in chips:
        wait_for(lambda: chip_property(chip, "Online") or chip_property(chip, "Problem"))


def wait_problem(chip, words):
    wait_for(lambda: chip_property(chip, "Problem"), lambda problem: words in problem)


def wait_saved(word):
    """State reaches its file a moment after a change."""
    layers = Path("/run/ledd/layers")
    wait_for(lambda: layers.exists() and word.encode() in layers.read_bytes())


def send(number):
    """Signals ledd, and gives its process id."""
    pid = unit("MainPID")
    assert pid != "0", "ledd does not run"
    os.kill(int(pid), number)
    return pid


def crash():
    """Kills ledd, and waits for systemd to start it again."""
    pid = send(signal.SIGKILL)
    wait_for(lambda: unit("MainPID") not in (pid, "0") and unit("ActiveState"), "active")


def set_zone(hours):
    """Writes a zone with one offset (RFC 8536), and replaces the link as timedatectl does."""
    zone = Path(f"/usr/share/zoneinfo/Suite/East{hours}")
    zone.parent.mkdir(parents=True, exist_ok=True)
    zone.write_bytes(b"TZif" + bytes(16) + struct.pack(">6l", 0, 0, 0, 0, 1, 4)
                     + struct.pack(">lBB", hours * HOUR, 0, 0) + b"XXX\0")
    link = LOCALTIME.with_name(".localtime-new")
    link.symlink_to(zone)
    link.replace(LOCALTIME)


def set_hour(hour):
    """Steps forward to that hour of UTC, which leaves the clock no tick for a whole hour."""
    tomorrow = (time.time() // (24 * HOUR) + 1) * 24 * HOUR
    time.clock_settime(time.CLOCK_REALTIME, tomorrow + hour * HOUR)


class Board:
    """The relay. Its trace is read from the last mark()."""

    TRACE = Path("/run/trace")
    process = None
    start = 0

    def power_on(self, text):
        if self.process:
            self.process.stdin.close()
            self.process.wait()
        Path("/run/board.yaml").write_text(text)
        self.process = subprocess.Popen([SUITE / "relay", "/run/board.yaml", self.TRACE],
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        equal(self.ask("breaches"), "")
        self.start = 0

    def ask(self, command):
        print(command, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        assert answer, "the relay has ended"
        return answer.strip()

    def inject(self, chip, fault, value):
        equal(self.ask(f"inject {chip} {fault} {value}"), "")

    def light(self, chip):
        return [float(level) for level in self.ask(f"light {chip}").split()]

    def lit(self, chip):
        return self.light(chip)[0] > 0.5

    def dark(self, chip):
        return not any(self.light(chip))

    def mark(self):
        self.start = self.TRACE.stat().st_size

    def events(self, kind, name=None):
        """Each as its moment in microseconds, then its words after the name."""
        lines = self.TRACE.read_bytes()[self.start:].decode().split("\n")[:-1]
        return [(int(at), *words) for at, what, who, *words in map(str.split, lines)
                if what == kind and name in (None, who)]

    def transfers(self, chip):
        return [Transfer(bytes.fromhex(written.strip("-")), bytes.fromhex(read.strip("-")), int(hz))
                for _, written, read, hz in self.events("transfer", chip)]

    def writes(self, chip):
        return [transfer.written.hex(" ") for transfer in self.transfers(chip)]

    def values(self, kind, name):
        """What a line or an LED was set to, in order."""
        return [int(value) for _, value in self.events(kind, name)]


board = Board()


def use_board(text):
    """Starts ledd afresh on chips that have just been powered."""
    systemctl("stop")
    BOARD_FILE.write_text(text)
    board.power_on(text)
    systemctl("start")


def switch(chip, on):
    """Sets one of the five chips' outputs, and waits for the light to follow."""
    ledctl("set", FIVE[chip], "on" if on else "off")
    wait_for(lambda: board.lit(chip) if on else board.dark(chip))

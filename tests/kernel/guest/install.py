"""The package, the sandbox, and devices that come after the daemon."""

import os
import re
from pathlib import Path

from harness import (BOARD, BOARD_FILE, FIVE, LEDS, SUITE, attempt, board, check, chip_property,
                     contains, equal, exposure, ledctl, run, switch, systemctl, unit, wait_for,
                     wait_online)

# What a distribution might have done with these devices before ledd came.
OTHER_RULES = """
SUBSYSTEM=="i2c-dev|spidev|gpio", GROUP="dialout", MODE="0660"
SUBSYSTEM=="leds", KERNEL=="white:*", RUN+="/bin/chgrp dialout $sys$devpath/brightness"
SUBSYSTEM=="leds", KERNEL=="white:*", RUN+="/bin/chmod g+w $sys$devpath/brightness"
"""
NODES = ["/dev/i2c-1", "/dev/spidev0.0", "/dev/gpiochip0", LEDS / "white:status/brightness"]


def in_sandbox(path):
    return Path(f"/proc/{unit('MainPID')}/root{path}")


@check("the system bus is run by the broker that was asked for")
def _():
    pid = run("systemctl", "show", "--value", "-p", "MainPID", "dbus").strip()
    wanted = re.search(r"suite\.broker=(\S+)", Path("/proc/cmdline").read_text())[1]
    contains(Path(f"/proc/{pid}/comm").read_text(), wanted)


@check("the package installs, and its service is enabled and runs")
def _():
    Path("/etc/udev/rules.d/60-other.rules").write_text(OTHER_RULES)
    run("dpkg", "-i", SUITE / "ledd.deb")
    run("useradd", "-U", "-G", "leds", "member")
    run("useradd", "-U", "-G", "dialout", "stranger")
    equal((unit("ActiveState"), unit("UnitFileState")), ("active", "enabled"))
    equal(run("systemd-analyze", "verify", "--man=no", "ledd.service"), "")


@check("with no board yet, ledctl list says how to write one")
def _():
    assert not BOARD_FILE.exists()
    contains(run("ledctl", "list", user="stranger"), str(BOARD_FILE))
    equal(run("journalctl", "-q", "-p", "err", "-u", "ledd"), "")


@check("the example boards are installed, and the installed ledd accepts them")
def _():
    examples = [path for path in run("dpkg", "-L", "ledd").split() if "/examples/" in path]
    assert len(examples) > 3, examples
    for path in examples:
        # A font is not installed here.
        if "fonts:" not in Path(path).read_text():
            run("ledd", "--check", "--config", path, user="stranger")


@check("systemd-analyze security rates the unit 0.5 or better")
def _():
    assert exposure("ledd.service") <= 0.5


@check("ledd runs as its own user, with no capability and no watchdog")
def _():
    status = dict(line.split(":\t", 1)
                  for line in Path(f"/proc/{unit('MainPID')}/status").read_text().splitlines())
    equal(set(status["Uid"].split()), {run("id", "-u", "ledd").strip()})
    equal({int(value, 16) for key, value in status.items() if key.startswith("Cap")}, {0})
    equal((status["NoNewPrivs"], status["Seccomp"], unit("WatchdogUSec")), ("1", "2", "0"))
    assert os.statvfs(in_sandbox("/etc")).f_flag & os.ST_RDONLY


@check("while their devices are missing, chips are offline and say why, and requests are kept")
def _():
    BOARD_FILE.write_text(BOARD)
    systemctl("reload")
    for chip, words in [("rgb", "/dev/i2c-1 does not exist"), ("cover", "no I2C adapter"),
                        ("front", "/dev/spidev0.0 does not exist"), ("pins", "no GPIO line"),
                        ("own", "no LED")]:
        wait_for(lambda: chip_property(chip, "Problem"), lambda problem: words in problem)
    for output in FIVE.values():
        run("ledctl", "set", output, "on", status=3)


@check("a bus driver that loads late is picked up without a restart")
def _():
    pid = unit("MainPID")
    run("modprobe", "led-class-multicolor")
    run("insmod", SUITE / "ledd-board.ko")
    board.power_on(BOARD)
    wait_online(*FIVE, "extra", "chain", "own", "pins", "sinks")
    equal(unit("MainPID"), pid)


@check("{}: the request from before its device came now shows", FIVE)
def _(chip):
    wait_for(lambda: board.lit(chip))
    switch(chip, False)


@check("the group that had the devices keeps them, and nobody else gains them")
def _():
    for node in NODES:
        equal(Path(node).group(), "dialout")
        equal([attempt("test", "-w", node, user=user).returncode == 0
               for user in ("ledd", "stranger", "member")], [True, True, False])


@check("the sandbox opens I2C, SPI and GPIO devices, and no other, whatever its mode")
def _():
    text = BOARD.replace("lights:", "  other: {type: lv5236v, i2c: /dev/ttyS2}\nlights:")
    os.chmod("/dev/ttyS2", 0o666)
    BOARD_FILE.write_text(text)
    ledctl("reload")
    try:
        wait_for(lambda: chip_property("other", "Problem"), lambda problem: "sandbox" in problem)
    finally:
        BOARD_FILE.write_text(BOARD)
        ledctl("reload")

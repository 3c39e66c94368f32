"""What a reboot keeps, and the package over devices that are there already."""

from pathlib import Path

from harness import (BOARD, BOARD_FILE, FIVE, SUITE, attempt, board, check, equal, ledctl, run,
                     switch, unit, wait_for, wait_online)
from rules_harness import STATUS, lit_parts, router, wait_steady


@check("the router breathes while the system boots, and then turns green")
def _():
    equal(unit("ActiveState"), "active")
    run("modprobe", "led-class-multicolor")
    run("insmod", SUITE / "ledd-board.ko")
    board.power_on(router())
    try:
        wait_for(lambda: lit_parts(STATUS), "b")
        levels = set()
        wait_for(lambda: levels.add(board.light("rgb")[2]) or len(levels) > 2)
    finally:
        Path("/run/booted").touch()
    wait_steady(STATUS, "g")


@check("after a reboot ledd has its brightness but not its layers")
def _():
    board.power_on(BOARD)
    BOARD_FILE.write_text(BOARD)
    ledctl("reload")
    wait_online(*FIVE)
    wait_for(lambda: board.dark("rgb"))
    equal(ledctl("get", "status").strip(), "#000000")
    ledctl("set", "status", "on")
    wait_for(lambda: board.light("rgb")[0], lambda level: 0.21 < level < 0.22)


@check("purging stops the service and removes its state, but not the board file")
def _():
    run("dpkg", "--purge", "ledd")
    equal(unit("ActiveState"), "inactive")
    equal([path for path in ("/usr/bin/ledd", "/var/lib/ledd") if Path(path).exists()], [])
    assert BOARD_FILE.exists()


@check("installing over devices that are there already gives them to ledd at once")
def _():
    nodes = ["/dev/i2c-1", "/dev/spidev0.0", "/dev/gpiochip0"]
    run("setfacl", "--remove-all", *nodes)
    assert attempt("test", "-w", nodes[0], user="ledd").returncode != 0
    run("dpkg", "-i", SUITE / "ledd.deb")
    wait_online(*FIVE)
    switch("rgb", True)

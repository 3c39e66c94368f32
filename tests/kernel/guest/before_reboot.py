"""Leaves state behind for the second boot, and begins the shutdown."""

from pathlib import Path

from harness import (BOARD, BOARD_FILE, board, check, ledctl, run, switch, systemctl, unit,
                     use_board, wait_for)
from rules_harness import STATUS, add_unit, router, wait_blinking, wait_command, wait_steady


@check("brightness dims a chip")
def _():
    use_board(BOARD)
    switch("rgb", True)
    board.mark()
    ledctl("brightness", "50%")
    # 255 * 0.5 ** 2.2 is 55.5.
    wait_for(lambda: board.writes("rgb"), lambda writes: writes in (["15 37 37 37"],
                                                                    ["15 38 38 38"]))


@check("the router shows the shutdown, and goes on showing it after ledd has stopped")
def _():
    board.power_on(router())
    BOARD_FILE.write_text(router())
    systemctl("reload")
    wait_steady(STATUS, "g")
    # They hold up the next boot, and this shutdown before and after ledd has stopped.
    add_unit("slow-boot.service", "[Unit]\nDefaultDependencies=no\nAfter=basic.target\n"
             f"[Service]\nType=oneshot\nExecStart={wait_command('/run/booted')}\n"
             "[Install]\nWantedBy=multi-user.target\n")
    run("systemctl", "enable", "slow-boot")
    for name, order in ("first", "After=ledd-rules.service"), ("last", "Before=ledd.service"):
        add_unit(f"{name}.service", f"[Unit]\n{order}\n[Service]\nRemainAfterExit=yes\n"
                 f"TimeoutStopSec=600\nExecStop={wait_command('/run/' + name)}\n")
        run("systemctl", "start", name)

    ledd = Path(f"/proc/{unit('MainPID')}")
    run("systemctl", "reboot")
    wait_blinking(STATUS, "rg")
    Path("/run/first").touch()
    wait_for(ledd.exists, False)
    wait_steady(STATUS, "rg")

"""A clock inside the unit's sandbox, while the system's time and zone change."""

from harness import (BOARD, LOCALTIME, board, check, crash, ledctl, run, set_hour, set_zone,
                     use_board, wait_for, wait_saved)


def light_of(text):
    ledctl("set", "sign", "off")
    wait_for(lambda: board.dark("chain"))
    ledctl("text", "sign", text)
    return wait_for(lambda: board.light("chain"), any)


@check("a clock follows a step of the time and a new zone, also after a crash")
def _():
    use_board(BOARD)
    shown = {text: light_of(text) for text in ("03", "07", "12", "15")}
    set_zone(0)
    set_hour(3)
    ledctl("clock", "sign", "%H")
    wait_for(lambda: board.light("chain"), shown["03"])
    set_hour(7)
    wait_for(lambda: board.light("chain"), shown["07"])
    set_zone(5)
    wait_for(lambda: board.light("chain"), shown["12"])

    wait_saved("%H")
    crash()
    set_zone(8)
    wait_for(lambda: board.light("chain"), shown["15"])
    set_hour(4)
    wait_for(lambda: board.light("chain"), shown["12"])
    run("rm", LOCALTIME)
    set_hour(3)
    wait_for(lambda: board.light("chain"), shown["03"])

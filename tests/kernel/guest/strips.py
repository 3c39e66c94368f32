"""A WS2812B strip behind the kernel's spidev, which has been booted with spidev.bufsiz=7552."""

import subprocess

from harness import (BOARD, PATIENCE, board, check, equal, ledctl, use_board, wait_for, wait_online,
                     wait_problem)

STRIP = ("chips: {{strip: {{type: ws2812, spi: 0.0, pixels: {}, refresh: off}}}}\n"
         "displays: {{edge: {{chip: strip}}}}\n")


@check("a strip that is too long for spidev's buffer names the size that it needs")
def _():
    use_board(STRIP.format(611))
    wait_problem("strip", "7558 bytes; add spidev.bufsiz=7680 ")
    equal(board.transfers("strip"), [])


@check("a stream's socket gets out of the sandbox and over the system bus")
def _():
    use_board(STRIP.format(2))
    wait_online("strip")
    with subprocess.Popen(["setpriv", "--reuid", "member", "--regid", "member", "--init-groups",
                           "ledctl", "stream", "edge"], stdin=subprocess.PIPE, bufsize=0) as player:
        player.stdin.write(bytes([255, 0, 0, 0, 0, 255]))
        wait_for(lambda: board.light("strip"), [1, 0, 0, 0, 0, 1])
        player.stdin.close()
        equal(player.wait(PATIENCE), 0)
    wait_for(lambda: board.dark("strip"))


@check("a strip that just fits the raised buffer gets each frame in one transfer")
def _():
    use_board(STRIP.format(610))
    wait_online("strip")
    ledctl("set", "edge", "magenta")
    wait_for(lambda: board.light("strip"), [1, 0, 1] * 610)
    equal({(len(transfer.written), transfer.hz) for transfer in board.transfers("strip")},
          {(12 * 610 + 226, 3000000)})
    use_board(BOARD)

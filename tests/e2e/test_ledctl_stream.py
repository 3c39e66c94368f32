"""`ledctl stream`, through its socket and over --host, where it draws instead."""

import json
import os
import pty
import signal
import time
from subprocess import PIPE

import pytest

from harness import LEDCTL, PATIENCE, wait_until, with_ssh

BOARD = """
chips: {tile: {type: apa102, spi: 0.0, pixels: 256, width: 32, wiring: columns, serpentine: true}}
displays: {panel: {chip: tile, default: set blue}}
"""
BLUE, RED = [0, 0, 255] * 256, [255, 0, 0] * 256
FRAME = list(range(256)) * 3


@pytest.fixture
def ledd(start):
    return start(BOARD)


@pytest.fixture(params=["socket", "host"])
def stream(request, ledd, bus):
    """Starts `ledctl stream panel` with more words."""
    flags, env = ["--user"], bus.env
    if request.param == "host":
        flags = ["--host", "board.invalid"]
        env = with_ssh(bus, f"exec systemd-stdio-bridge -p {bus.address}")

    def spawn(*words, stdin=PIPE):
        return bus.spawn(LEDCTL, *flags, "stream", "panel", *words, env=env, stdin=stdin,
                         stdout=PIPE, stderr=PIPE, bufsize=0)

    spawn.effect = "stream 32x8" if request.param == "socket" else "draw 32x8"
    return spawn


def shows(ledd, frame):
    wait_until(lambda: ledd.snapshot("panel") == frame, "the frame")


def end_of(process):
    """Its status and what it said, without closing its input."""
    return process.wait(PATIENCE), process.stderr.read().decode()


def test_ffmpeg_plays_a_film_under_an_alarm(ledd, bus, stream):
    film = bus.folder / "film.mp4"
    ffmpeg = ["ffmpeg", "-nostdin", "-v", "error"]
    raw = ["-i", film, "-s", "32x8", "-pix_fmt", "rgb24", "-f", "rawvideo", "-"]
    bus.run(*ffmpeg, "-f", "lavfi", "-i", "testsrc2=size=128x32:rate=25:duration=0.4", film)
    decoded = bus.run(*ffmpeg, *raw, text=False).stdout
    frames = [decoded[i:i + 768] for i in range(0, len(decoded), 768)]
    assert len(set(frames)) == 10

    source = bus.spawn(*ffmpeg, "-re", "-stream_loop", "-1", *raw, stdout=PIPE)
    player = stream(stdin=source.stdout)
    wait_until(lambda: bytes(ledd.snapshot("panel")) in frames, "the film")
    seen = set()
    wait_until(lambda: seen.add(bytes(ledd.snapshot("panel"))) or len(seen) >= 5, "more frames")
    assert seen <= set(frames)

    ledd.ledctl("set", "panel", "red", "--priority", "50")
    assert ledd.observe("panel") == RED
    ledd.ledctl("clear", "panel")
    assert bytes(ledd.snapshot("panel")) in frames
    source.kill()
    assert end_of(player) == (0, "")
    assert ledd.snapshot("panel") == BLUE


def test_frames_may_come_in_pieces_and_the_layer_goes_with_the_input(ledd, stream):
    player = stream("--priority", "7", "--json", "--wait")
    shows(ledd, [0] * 768)
    player.stdin.write(bytes(RED + FRAME[:100]))
    shows(ledd, RED)
    player.stdin.write(bytes(FRAME[100:]))
    shows(ledd, FRAME)
    assert [(layer["effect"], layer["priority"])
            for layer in ledd.get("Layers", output="panel")] == [(stream.effect, 7)]
    player.stdin.close()
    assert end_of(player) == (0, "")
    assert json.loads(player.stdout.read())["reason"] == "completed"
    assert ledd.snapshot("panel") == BLUE


def test_gray_frames_take_a_tint_and_hold_keeps_the_last(ledd, stream):
    player = stream("--gray", "--color", "lime", "--hold")
    player.stdin.write(bytes(256 * 200) + bytes(range(256)))
    player.stdin.close()
    shows(ledd, [value for level in range(256) for value in (0, level, 0)])
    player.terminate()
    assert end_of(player) == (0, "")
    shows(ledd, BLUE)


def test_fps_paces_a_file(ledd, bus, stream):
    film = bus.folder / "film.rgb"
    film.write_bytes(bytes(RED + FRAME * 4))
    with film.open("rb") as file:
        began = time.monotonic()
        assert end_of(stream("--fps", "20", stdin=file)) == (0, "")
        assert time.monotonic() - began >= 5 / 20
        file.seek(0)
        player = stream("--fps", "0.01", stdin=file)
    shows(ledd, RED)
    player.send_signal(signal.SIGINT)
    assert end_of(player) == (-signal.SIGINT, "")
    shows(ledd, BLUE)


def test_an_input_that_ends_within_a_frame_names_the_size(ledd, stream):
    player = stream()
    player.stdin.write(bytes(2 * 768 + 5))
    player.stdin.close()
    assert end_of(player) == (1, 'ledctl: the input ended 5 bytes into frame 3; "panel" takes '
                                 "frames of 768 bytes, which ffmpeg makes with -s 32x8 "
                                 "-pix_fmt rgb24\n")
    assert ledd.snapshot("panel") == BLUE


def test_an_endless_input_ends_with_its_layer(ledd, stream):
    with open("/dev/urandom", "rb") as noise:
        assert end_of(stream("--for", "200ms", stdin=noise)) == (0, "")
        player = stream("--layer", "noise", stdin=noise)
    wait_until(lambda: ledd.get("Layers", output="panel"))
    ledd.ledctl("clear", "panel", "--layer", "noise")
    assert end_of(player) == (0, "ledctl: the request ended early: it was cancelled\n")
    assert ledd.snapshot("panel") == BLUE


def test_a_crash_of_ledd_is_an_error(ledd, stream):
    player = stream()
    player.stdin.write(bytes(RED))
    shows(ledd, RED)
    ledd.stop(signal.SIGKILL)
    status, said = end_of(player)
    assert (status, "ledd has stopped" in said) == (1, True)


@pytest.mark.parametrize("words", ["stream panel", "text panel -"])
def test_a_closed_input_is_an_error(ledd, bus, words):
    result = bus.run("sh", "-c", f'exec "$0" --user {words} <&-', LEDCTL, status=1)
    assert "cannot read standard input: Bad file descriptor" in result.stderr


def test_mistakes_are_named(ledd):
    for words, status, message in ((["pannel"], 1, 'did you mean "panel"'),
                                   (["panel", "--fps", "0"], 2, 'option "fps"'),
                                   (["panel", "film.mp4"], 2, "one word too many"),
                                   (["panel", "--count", "2"], 2, "--count is not for stream")):
        assert message in ledd.ledctl("stream", *words, input="", status=status).stderr
    keyboard, terminal = pty.openpty()
    assert "not from a terminal" in ledd.ledctl("stream", "panel", stdin=terminal, status=2).stderr
    os.close(keyboard)
    os.close(terminal)

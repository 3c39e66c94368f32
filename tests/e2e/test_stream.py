"""Display.Stream and its socket. tests/e2e/test_ledctl_stream.py has the command."""

import os
import signal
import socket
import threading
from pathlib import Path

import dbus
import pytest

from harness import options, wait_until

BOARD = """
chips:
  tile: {type: apa102, spi: 0.0, pixels: 8, width: 4}
  front: {type: stled524, spi: 1.0}
  figures: {type: max7219, spi: 2.0, digits: 8}
displays:
  panel: {chip: tile, default: set blue}
  sign: {chip: front}
  number: {chip: figures}
"""
FRAME = list(range(10, 250, 10))
BLUE, RED = [0, 0, 255] * 8, [255, 0, 0] * 8


@pytest.fixture
def ledd(start):
    return start(BOARD, keep_state=True)


def stream(ledd, channels=3, output="panel", connection=None, **given):
    request, fd = ledd.call("Display.Stream", "ua{sv}", channels, options(**given), output=output,
                            connection=connection)
    return request, socket.socket(fileno=fd.take())


def show(ledd, writer, frame, output="panel"):
    writer.send(bytes(frame))
    wait_until(lambda: ledd.snapshot(output) == frame, "the frame")


def assert_closed(writer):
    with pytest.raises((BrokenPipeError, ConnectionResetError)):
        writer.send(bytes(FRAME))


def open_files(ledd):
    return len(os.listdir(f"/proc/{ledd.process.pid}/fd"))


def test_frames_reach_the_leds_until_the_socket_closes(ledd):
    ledd.ledctl("set", "panel", "red")
    request, writer = stream(ledd)
    assert writer.type == socket.SOCK_SEQPACKET
    assert ledd.observe("panel") == [0] * 24
    assert [(layer["name"], layer["effect"]) for layer in ledd.get("Layers", output="panel")] == [
        (f"request-{request}", "stream 4x2"), ("default", "set #ff0000")]
    for frame in ([255, 0, 255] * 4 + [0, 255, 0] * 4, BLUE):
        writer.send(bytes(frame))
        wait_until(lambda: ledd.observe("panel") == frame, "the light")
    assert not [s for s in ledd.signals if s[0] == "Finished" and s[2] == request]
    writer.close()
    assert ledd.finished(request) == "completed"
    wait_until(lambda: ledd.observe("panel") == RED)


def test_an_alarm_shows_above_a_stream_which_goes_on_beneath(ledd):
    _, writer = stream(ledd)
    ledd.ledctl("set", "panel", "red", "--priority", "50")
    writer.send(bytes(FRAME))
    assert ledd.observe("panel") == RED
    ledd.ledctl("clear", "panel")
    wait_until(lambda: ledd.snapshot("panel") == FRAME)


@pytest.mark.parametrize("size", [0, 23, 25, 100000])
def test_a_frame_of_the_wrong_size_ends_the_stream_with_a_reason(ledd, size):
    request, writer = stream(ledd)
    writer.send(bytes(size))
    assert ledd.finished(request) == "bad-frame"
    assert f"sent {size} bytes; a frame of 4x2 needs 24" in ledd.log()
    assert ledd.snapshot("panel") == BLUE
    assert_closed(writer)


def test_a_stream_has_a_layer_and_a_lifetime(ledd, bus):
    first, writer = stream(ledd, layer="film")
    second, successor = stream(ledd, layer="film")
    assert ledd.finished(first) == "replaced"
    assert_closed(writer)
    ledd.call("Manager.Cancel", "u", second)
    assert ledd.finished(second) == "cancelled"
    assert_closed(successor)
    timed, writer = stream(ledd, timeout_ms=1)
    assert ledd.finished(timed) == "expired"

    caller = bus.connect()
    _, free = stream(ledd, connection=caller)
    held, writer = stream(ledd, connection=caller, hold=True)
    caller.close()
    assert ledd.finished(held) == "disconnected"
    show(ledd, free, FRAME)


def resident_kib(ledd):
    status = Path(f"/proc/{ledd.process.pid}/status").read_text()
    return int(status.split("RssAnon:")[1].split()[0])


def test_a_flood_loses_frames_and_the_latest_wins(ledd):
    _, writer = stream(ledd)
    show(ledd, writer, RED)
    memory, updates = resident_kib(ledd), ledd.get("Counters", chip="tile")["updates"]
    flood = threading.Thread(target=lambda: [writer.send(os.urandom(24)) for _ in range(10000)])
    flood.start()
    ledd.ledctl("set", "sign", "on")
    assert ledd.observe("sign") == [255] * 120
    flood.join()
    show(ledd, writer, FRAME)
    assert ledd.get("Counters", chip="tile")["updates"] - updates < 5000
    assert resident_kib(ledd) - memory < 1024


def test_a_reload_keeps_a_stream_only_on_a_display_of_the_same_size(ledd):
    request, writer = stream(ledd)
    on_sign, sign_writer = stream(ledd, 1, "sign")
    ledd.board.write_text(BOARD.replace("apa102", "ws2812").replace("  sign: {chip: front}\n", ""))
    ledd.ledctl("reload")
    assert ledd.finished(on_sign) == "cancelled"
    assert_closed(sign_writer)
    writer.send(bytes(RED))
    wait_until(lambda: ledd.observe("panel") == RED)

    ledd.board.write_text(BOARD.replace("width: 4", "width: 2"))
    ledd.ledctl("reload")
    assert ledd.finished(request) == "cancelled"
    assert_closed(writer)


def test_a_stream_is_never_saved_and_a_stop_ends_it(start):
    ledd = start(BOARD, keep_state=True)
    _, writer = stream(ledd, layer="film")
    ledd.ledctl("set", "sign", "on", "--layer", "later")
    layers = ledd.runtime / "layers"
    wait_until(lambda: layers.exists() and b"later" in layers.read_bytes())
    ledd.stop(signal.SIGKILL)
    assert_closed(writer)

    ledd = start(BOARD, keep_state=True)
    assert (ledd.get("Layers", output="panel"), ledd.observe("panel")) == ([], BLUE)
    request, writer = stream(ledd)
    ledd.process.terminate()
    assert ledd.finished(request) == "cancelled"
    assert ledd.process.wait(30) == 0


def test_the_largest_display_takes_its_frames(start):
    tiles = "".join(f"  c{i}: {{type: apa102, spi: {i}.0, pixels: 4096, width: 256}}\n"
                    for i in range(16))
    places = ", ".join(f"{{chip: c{i}, x: 0, y: {16 * i}}}" for i in range(16))
    ledd = start(f"chips:\n{tiles}displays:\n  wall: {{tiles: [{places}]}}\n")
    _, writer = stream(ledd, output="wall")
    show(ledd, writer, list(range(256)) * 768, "wall")


def test_refusals_name_their_cause_and_leave_nothing_open(ledd):
    ledd.ledctl("set", "panel", "red")
    wait_until((ledd.runtime / "layers").exists)
    before = open_files(ledd)
    for arguments, message in (({"channels": 2}, "1 channel for grey, or 3"),
                               ({"count": 1}, '"count" means nothing to a stream'),
                               ({"output": "number"}, "cannot show a picture")):
        with pytest.raises(dbus.DBusException, match=message):
            stream(ledd, **arguments)

    writers = [stream(ledd, output=("panel", "sign")[i % 2])[1] for i in range(64)]
    with pytest.raises(dbus.DBusException, match="64 streams, which is the limit"):
        stream(ledd)
    for writer in writers:
        writer.close()
    wait_until(lambda: open_files(ledd) <= before, "the sockets to close")
    assert ledd.snapshot("panel") == RED

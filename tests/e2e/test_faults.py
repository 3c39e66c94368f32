"""Faults of chips, buses and the system, against the running daemon."""

import subprocess
import time

import dbus
import dbus.lowlevel
import pytest

from harness import LEDD, DEMO_BOARD, options, wait_until

RED = [255, 0, 0]


def test_missing_device_nodes_are_named_and_the_daemon_serves(start, tmp_path):
    ledd = start(f"chips: {{rgb: {{type: lv5236v, i2c: {tmp_path}/i2c-9}}}}\n"
                 "lights: {status: {chip: rgb, channel: R1}}\n", simulate=False)
    assert f"{tmp_path}/i2c-9" in ledd.ledctl("set", "status", "on", status=3).stderr
    assert ledd.snapshot("status") == [255]
    wait_until(lambda: ledd.get("Counters", chip="rgb")["errors"] >= 4)
    assert ledd.log().count("i2c-9") >= 1 and ledd.log().count("Retrying") == 1


def test_online_and_fault_follow_a_loose_wire(ledd):
    ledd.inject("rgb", "absent")
    ledd.ledctl("set", "status", "red", status=3)
    assert not ledd.get("Online", output="status") and ledd.get("Online", output="panel")
    assert ledd.get("Faults", chip="rgb") == ["offline"]

    ledd.inject("rgb", "absent", 0)
    wait_until(lambda: ledd.get("Online", output="status"))
    assert ledd.observe("status") == RED
    wait_until(lambda: [s[2:] for s in ledd.signals if s[0] == "Fault"]
               == [("offline", True), ("offline", False)])
    assert [s[3]["Online"] for s in ledd.signals if s[0] == "PropertiesChanged"
            and s[1] == ledd.path("status") and "Online" in s[3]] == [False, True]


def test_a_hanging_bus_holds_up_neither_calls_nor_other_buses(ledd):
    ledd.inject("rgb", "hang", 3000)
    ledd.call("Output.Set", "sa{sv}", "red", options(), output="status")
    # The reply has come while the transfer still hangs.
    assert not ledd.get("Online", output="status")
    assert "hangs" in ledd.get("Problem", chip="rgb")
    assert "rgb: 15 ff" not in ledd.log()

    blink = ledd.call("Output.Blink", "suua{sv}", "on", 50, 50, options(count=3), output="panel")
    assert ledd.finished(blink) == "completed"
    assert ledd.log().count("front: 00 21 00") >= 2 and "rgb: 15 ff" not in ledd.log()

    ledd.inject("rgb", "hang", 0)
    wait_until(lambda: ledd.get("Online", output="status"))
    assert ledd.observe("status") == RED
    assert ledd.log().count("Retrying") == ledd.log().count("online again") == 1


def test_a_hanging_tile_does_not_stop_the_other(start):
    ledd = start("chips:\n"
                 "  a: {type: stled524, spi: /dev/spidev0.0}\n"
                 "  b: {type: stled524, spi: /dev/spidev1.0}\n"
                 "displays: {sign: {tiles: [{chip: a, x: 0, y: 0}, {chip: b, x: 24, y: 0}]}}\n")
    ledd.ledctl("scroll", "sign", "A LONG TEXT THAT KEEPS BOTH BUSY", "--speed", "50")
    ledd.inject("b", "hang", 60000)
    wait_until(lambda: not ledd.get("Online", chip="b"))
    before = ledd.get("Counters", chip="a")["updates"]
    wait_until(lambda: ledd.get("Counters", chip="a")["updates"] > before + 20)
    assert ledd.get("Online", chip="a") and not ledd.get("Online", chip="b")


@pytest.mark.parametrize("second_spi", ["0.1", "1.0"])
def test_tiles_end_right_however_their_frames_are_interrupted(start, second_spi):
    lines = "type: stled524, reset-gpio: RESET, sync-gpio: SYNC"
    ledd = start(f"chips: {{a: {{{lines}, spi: 0.0}}, b: {{{lines}, spi: {second_spi}}}}}\n"
                 "displays: {sign: {gamma: 1, tiles: [{chip: a}, {chip: b, x: 24}]}}\n")
    ledd.inject("a", "bus-speed", 1000000)
    for turn in range(12):
        ledd.ledctl("scroll", "sign", "Doors open at eight", "--speed", "50")
        time.sleep(0.1 + 0.013 * turn)
        if turn % 3 == 1:
            ledd.call("Chip.Reset", chip="b")
        ledd.ledctl("text", "sign", f"Gate {turn}")
        wait_until(lambda: ledd.observe("sign") == ledd.snapshot("sign"))
    assert ledd.get("Counters", chip="a")["errors"] == 0


def test_sigterm_ends_the_daemon_while_a_bus_hangs(ledd):
    ledd.inject("rgb", "hang", 60000)
    ledd.ledctl("set", "status", "red", status=3)
    ledd.stop()
    assert "a bus hangs" in ledd.log()


def prepare_for_sleep(connection, going, destination=None):
    message = dbus.lowlevel.SignalMessage("/org/freedesktop/login1",
                                          "org.freedesktop.login1.Manager", "PrepareForSleep")
    if destination:
        message.set_destination(destination)
    message.append(going, signature="b")
    connection.send_message(message)
    connection.flush()


def test_resume_restores_wiped_chips_but_only_on_loginds_word(start):
    ledd = start(DEMO_BOARD.read_text().replace("current: 10mA", "refresh: off"))
    logind, stranger = ledd.bus.connect(), ledd.bus.connect()
    logind.request_name("org.freedesktop.login1")
    ledd.ledctl("set", "status", "red")
    prepare_for_sleep(logind, True)
    ledd.inject("rgb", "wipe")

    prepare_for_sleep(stranger, False)
    prepare_for_sleep(stranger, False, "org.ledd1")
    assert ledd.call("Output.Observe", output="status", connection=stranger)[3] == bytes(3)
    prepare_for_sleep(logind, False)
    wait_until(lambda: ledd.observe("status") == RED)
    assert ledd.log().count("resumed") == 1


def test_resume_in_mid_frame_starts_the_chip_again(start):
    ledd = start()
    logind = ledd.bus.connect()
    logind.request_name("org.freedesktop.login1")
    ledd.inject("rgb", "hang", 95)
    ledd.ledctl("blink", "status", "red", "100ms", status=None)
    wait_until(lambda: ledd.get("Counters", chip="rgb")["updates"] > 4)
    prepare_for_sleep(logind, False)
    wait_until(lambda: ledd.get("Counters", chip="rgb")["starts"] == 2)


def test_a_reset_stuck_behind_a_hang_still_restores_its_neighbour(start):
    ledd = start("chips:\n"
                 "  a: {type: lv5236v, i2c: 1, reset-gpio: RESET, refresh: off}\n"
                 "  between: {type: lv5236v, i2c: 1, address: 0x41}\n"
                 "  b: {type: lv5236v, i2c: 2, reset-gpio: RESET, refresh: off}\n"
                 "lights:\n"
                 "  between: {chip: between, channel: R1}\n"
                 "  b: {chip: b, channel: R1, default: set on}\n")
    ledd.inject("between", "hang", 1500)
    ledd.ledctl("set", "between", "on", status=3)
    ledd.call("Chip.Reset", chip="a")
    ledd.inject("between", "hang", 0)
    wait_until(lambda: ledd.get("Counters", chip="a")["starts"] == 2)
    wait_until(lambda: ledd.observe("b") == [255])


def test_a_scroll_on_a_chip_ends_although_its_bus_hangs(ledd):
    scroll = ledd.call("Display.Scroll", "sa{sv}", "TWO PAGES", options(count=1, speed=33),
                       output="panel")
    ledd.inject("front", "hang", 60000)
    assert ledd.finished(scroll) == "completed"


def test_a_chip_may_leave_the_board_while_its_scroll_is_being_located(start):
    ledd = start("chips: {old: {type: stled524, spi: 0.0}}\ndisplays: {panel: {chip: old}}\n")
    ledd.ledctl("scroll", "panel", "A LONG TEXT")
    ledd.board.write_text("chips: {new: {type: lv5236v, i2c: 1}}\n"
                          "lights: {led: {chip: new, channel: R1, default: set on}}\n")
    ledd.inject("old", "hang", 100)
    control = dbus.lowlevel.MethodCallMessage("org.ledd1", ledd.path(chip="old"), "org.ledd1.Chip",
                                              "SetControl")
    control.append("offload", "never", signature="ss")
    ledd.bus.connection.send_message(control)
    ledd.call("Manager.Reload")
    wait_until(lambda: ledd.observe("led") == [255])


def test_tiles_may_be_parted_while_one_waits_for_the_other(start):
    chips = "chips: {a: {type: max7219, spi: 0.0}, b: {type: max7219, spi: 1.0}}\n"
    joined = chips + "displays: {sign: {tiles: [{chip: a, x: 0, y: 0}, {chip: b, x: 8, y: 0}]}}"
    parted = chips + "displays: {left: {chip: a}, right: {chip: b}}"
    ledd = start(joined)
    ledd.inject("b", "hang", 4)
    for _ in range(10):
        ledd.call("Display.Scroll", "sa{sv}", "MMMMWWWW", options(speed=100), output="sign")
        ledd.call("Output.Blink", "suua{sv}", "on", 20, 10, options(), output="sign")
        frames = ledd.get("Counters", chip="a")["updates"]
        wait_until(lambda: ledd.get("Counters", chip="a")["updates"] > frames + 6)
        for board in (parted, joined):
            ledd.board.write_text(board)
            ledd.call("Manager.Reload")
    wait_until(lambda: not any(ledd.observe("sign")))


def test_a_second_daemon_says_that_one_runs(ledd):
    second = ledd.bus.run(LEDD, "--user", "--simulate", "--config", DEMO_BOARD, status=1)
    assert "another ledd" in second.stderr


def test_losing_the_bus_ends_the_daemon_with_a_failure(ledd):
    ledd.bus.process.kill()
    assert ledd.process.wait(30) == 1
    assert "D-Bus is lost" in ledd.log()


def context_switches(process):
    text = subprocess.run(f"cat /proc/{process.pid}/task/*/status", shell=True, text=True,
                          capture_output=True).stdout
    return sum(int(line.split()[1]) for line in text.splitlines() if "ctxt_switches" in line)


def test_offloaded_effects_wake_no_thread(start):
    ledd = start("chips:\n"
                 "  phone: {type: lv5223gr, i2c: 1, refresh: off}\n"
                 "  front: {type: stled524, spi: /dev/spidev0.0, refresh: off}\n"
                 "lights: {led: {chip: phone, channel: R1}}\n"
                 "displays: {panel: {chip: front}}\n", keep_state=True)
    ledd.ledctl("blink", "led")
    ledd.ledctl("breathe", "panel")
    wait_until(lambda: all(ledd.get("Layers", output=o)[0]["offloaded"] for o in ("led", "panel")))

    def sleeps_through_a_whole_cycle():
        before = context_switches(ledd.process)
        time.sleep(2.5)
        return context_switches(ledd.process) == before

    wait_until(sleeps_through_a_whole_cycle)

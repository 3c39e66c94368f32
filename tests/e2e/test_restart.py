"""State files, restarts, reloads and the daemon's own command line."""

import shutil
import signal
import socket

import dbus
import pytest

from harness import DEMO_BOARD, LEDD, SOURCE, options, wait_until

RED, GREEN = [255, 0, 0], [0, 255, 0]


def saved(ledd, text):
    layers = ledd.runtime / "layers"
    return layers.exists() and text.encode() in layers.read_bytes()


def test_layers_that_are_not_held_survive_kill_9(start):
    ledd = start(keep_state=True)
    ledd.ledctl("set", "status", "lime")
    ledd.call("Output.Set", "sa{sv}", "red", options(hold=True, layer="held"), output="status")
    ledd.ledctl("text", "panel", "HI", "--for", "1h", "--layer", "greeting")
    picture = ledd.snapshot("panel")
    wait_until(lambda: saved(ledd, "greeting"))
    remaining = ledd.get("Layers", output="panel")[0]["remaining-ms"]
    ledd.stop(signal.SIGKILL)

    ledd = start(keep_state=True)
    assert (ledd.observe("status"), ledd.observe("panel")) == (GREEN, picture)
    assert 3500000 < ledd.get("Layers", output="panel")[0]["remaining-ms"] < remaining


def test_a_clean_stop_finishes_held_requests(ledd):
    held = ledd.call("Output.Set", "sa{sv}", "red", options(hold=True), output="status")
    ledd.process.terminate()
    assert ledd.finished(held) == "cancelled"
    assert ledd.process.wait(30) == 0


def test_brightness_survives_a_reboot_and_layers_do_not(start):
    ledd = start(keep_state=True)
    ledd.ledctl("set", "status", "red")
    ledd.call("Manager.SetBrightness", "d", 0.25)
    ledd.call("Output.SetBrightness", "d", 0.5, output="panel")
    ledd.stop()
    shutil.rmtree(ledd.runtime)

    ledd = start(keep_state=True)
    assert (ledd.get("Brightness"), ledd.get("Brightness", output="panel")) == (0.25, 0.5)
    assert ledd.get("Layers", output="status") == []


def test_files_of_format_1_open_whole(start, tmp_path):
    """These files were written once and stay as they are: every later ledd must read them."""
    for folder, name in (("run", "layers"), ("state", "brightness")):
        (tmp_path / folder).mkdir()
        shutil.copy(SOURCE / "tests/fuzz/seeds/state" / f"{name}-1", tmp_path / folder / name)
    ledd = start(keep_state=True)

    assert "cannot use" not in ledd.log()
    assert (ledd.get("Brightness"), ledd.get("Brightness", output="icon")) == (0.5, 0.25)
    layers = {output: [(layer["name"], layer["priority"], layer["effect"].split()[0])
                       for layer in ledd.get("Layers", output=output)]
              for output in ("status", "alarm", "ticker", "icon")}
    assert layers == {"status": [("top", 7, "set"), ("default", 0, "fade")],
                      "alarm": [("default", 0, "pattern"), ("calm", -1, "breathe")],
                      "ticker": [("default", 0, "scroll")],
                      "icon": [("default", 0, "draw"), ("under", -1, "draw")]}
    assert ledd.snapshot("status") == [0x12, 0x34, 0x56]
    assert ledd.snapshot("icon") == list(range(0, 200, 10))
    assert "4.8" in ledd.get("Controls", chip="rgb")["current"]


def test_a_file_of_format_2_opens_whole(start, tmp_path):
    """Like the files of format 1, this file stays as it is."""
    (tmp_path / "run").mkdir()
    shutil.copy(SOURCE / "tests/fuzz/seeds/state/layers-2", tmp_path / "run/layers")
    ledd = start(keep_state=True)

    assert "cannot use" not in ledd.log()
    layers = ledd.get("Layers", output="status")
    assert [(layer["effect"], layer["queued"]) for layer in layers] == [
        ("set #0000ff", True), ("set #ff0000", False)]
    assert ledd.get("Layers", output="alarm")[0]["reason"] == "the request is exact"
    # "fade 51" has replaced the text "|", and "scroll | --gap 3 --pause 1000h" is in its pause.
    assert ledd.snapshot("icon") == [51, 0, 0, 0] * 5
    assert ledd.snapshot("ticker") == [255, 0, 0, 0] * 25
    # A chase of 1000 hours has its head on the first column, and the end of its tail on column 17.
    ledd.ledctl("clear", "ticker")
    ledd.ledctl("clear", "icon")
    assert [x for x in range(24) if ledd.snapshot("panel")[x]] == [0, *range(17, 24)]


def test_a_file_of_format_3_opens_whole(start, tmp_path):
    """Like the files of format 1, this file stays as it is."""
    (tmp_path / "run").mkdir()
    shutil.copy(SOURCE / "tests/fuzz/seeds/state/layers-3", tmp_path / "run/layers")
    ledd = start(keep_state=True)

    assert "cannot use" not in ledd.log()
    assert [(dim["name"], dim["priority"], dim["level"], dim["queued"])
            for dim in ledd.get("Dims")] == [("second", 70, 0.1, True), ("first", 70, 0.25, False),
                                             ("soft", 60, 0.5, False), ("night", 10, 0, False)]
    assert ledd.snapshot("status") == RED
    assert ledd.get("Layers", output="status")[0]["dimmed"] == 0.25
    assert (ledd.snapshot("alarm"), ledd.observe("alarm")) == ([0, 0, 255], [0, 0, 0])
    assert ledd.snapshot("icon") == [255, 0, 0, 0] * 5


def test_damaged_files_are_logged_kept_aside_and_stop_nothing(start, tmp_path):
    for folder, name in (("run", "layers"), ("state", "brightness")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / name).write_bytes(b"\0\xff junk")
    ledd = start(keep_state=True)
    assert ledd.log().count("is damaged") == 2
    assert (ledd.state / "brightness.bad").read_bytes() == b"\0\xff junk"
    ledd.ledctl("set", "status", "red", "--layer", "fresh")
    wait_until(lambda: saved(ledd, "fresh"))


def test_a_full_disk_is_logged_once_and_leaves_the_old_file(start):
    ledd = start(keep_state=True, prefix=("prlimit", "--fsize=8192"))
    ledd.ledctl("set", "status", "red", "--layer", "small")
    wait_until(lambda: saved(ledd, "small"))
    ledd.ledctl("scroll", "panel", "too much " * 400, "--layer", "large")
    wait_until(lambda: "cannot save" in ledd.log())
    ledd.ledctl("set", "status", "lime")
    assert ledd.observe("status") == GREEN
    assert ledd.log().count("cannot save") == 1
    assert saved(ledd, "small") and [f.name for f in ledd.runtime.iterdir()] == ["layers"]


def test_saves_are_half_a_second_apart_however_fast_requests_come(start):
    ledd = start(keep_state=True)
    moments = set()

    def request_and_look():
        for level in range(20):
            ledd.call("Output.Set", "sa{sv}", str(level), options(), output="status")
            # The file holds the moment at which it was made, after its name and version.
            moments.add(int.from_bytes((ledd.runtime / "layers").read_bytes()[16:24], "little"))
        return len(moments) >= 4

    wait_until(lambda: (ledd.runtime / "layers").exists())
    wait_until(request_and_look)
    ordered = sorted(moments)
    assert min(b - a for a, b in zip(ordered, ordered[1:])) >= 500000


def test_reload_is_all_or_nothing_and_announces_objects(start):
    board = DEMO_BOARD.read_text()
    ledd = start(board)
    ledd.ledctl("set", "status", "red")
    changed = board.replace("  power: ", "  mains-on: ").replace(", power]", "]")

    ledd.board.write_text(changed.replace("channel:", "chanel:").replace("0x40", "0x80"))
    with pytest.raises(dbus.DBusException) as caught:
        ledd.call("Manager.Reload")
    lines = caught.value.get_dbus_message().splitlines()
    assert len(lines) >= 2 and all(line.startswith(f"{ledd.board}:") for line in lines)
    assert ledd.get("Name", output="power") == "power"

    ledd.board.write_text(changed)
    before = ledd.get("Counters", chip="rgb")
    ledd.process.send_signal(signal.SIGHUP)
    wait_until(lambda: [(s[0], s[2]) for s in ledd.signals if s[0].startswith("Interfaces")]
               == [("InterfacesRemoved", ledd.path("power")),
                   ("InterfacesAdded", ledd.path("mains_on"))])
    assert (ledd.observe("status"), ledd.observe("mains-on")) == (RED, [255])
    assert ledd.get("Counters", chip="rgb") == before


def test_systemd_hears_ready_reloading_and_stopping(start, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(tmp_path / "notify"))
        systemd.settimeout(30)
        ledd = start(env={"NOTIFY_SOCKET": str(tmp_path / "notify")})
        ledd.call("Manager.Reload")
        ledd.stop()
        assert [systemd.recv(99) for _ in range(4)] == [b"READY=1", b"RELOADING=1", b"READY=1",
                                                        b"STOPPING=1"]


def test_check_exits_with_0_or_1_and_wrong_usage_with_2(bus, tmp_path):
    assert "is valid" in bus.run(LEDD, "--check", f"--config={DEMO_BOARD}").stdout
    assert "none.yaml" in bus.run(LEDD, "--check", "-c", tmp_path / "none.yaml", status=1).stderr
    assert '"--simulate"' in bus.run(LEDD, "--simulat", status=2).stderr
    assert "board file" in bus.run(LEDD, "--config", status=2).stderr
    assert "--trace" in bus.run(LEDD, "--help").stdout

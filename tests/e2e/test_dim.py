"""Dims, through ledctl and D-Bus. tests/daemon/test-dim.c has their effect on the light."""

import json
import signal

import dbus
import pytest

from harness import DEMO_BOARD, options, wait_until

DARK, RED = [0, 0, 0], [255, 0, 0]


def dims(ledd):
    return [(dim["name"], dim["priority"], dim["level"]) for dim in ledd.get("Dims")]


def test_an_alarm_breaks_the_night(ledd):
    ledd.ledctl("set", "status", "lime")
    ledd.ledctl("dim", "0%", "--priority", "10", "--layer", "night")
    assert (ledd.observe("status"), ledd.observe("power")) == (DARK, [0])
    assert ledd.snapshot("status") == [0, 255, 0]
    ledd.ledctl("set", "status", "red", "--priority", "50", "--layer", "alarm")
    assert ledd.observe("status") == RED

    lines = [line.split() for line in ledd.ledctl("status").stdout.splitlines()]
    assert lines[2:4] == [["dims:"], ["night", "priority", "10", "dim", "0%"]]
    assert "alarm priority 50 set #ff0000".split() in lines
    assert "default priority 0 set #00ff00 dimmed to 0%".split() in lines
    ledd.ledctl("dim", "--clear", "--layer", "night")
    assert ledd.observe("power") == [255]


def test_dims_are_listed_and_cleared(ledd):
    assert ledd.ledctl("dim").stdout == "Nothing is dimmed.\n"
    ledd.ledctl("dim", "50", "%")
    ledd.ledctl("dim", "--layer", "a", "--priority", "-3", "0.25")
    timed = json.loads(ledd.ledctl("--json", "dim", "51", "--for", "1h").stdout)["id"]
    assert dims(ledd) == [(f"request-{timed}", 0, 0.2), ("default", 0, 0.5), ("a", -3, 0.25)]
    listed = json.loads(ledd.ledctl("--json", "dim").stdout)["dims"]
    assert [dim["effect"] for dim in listed] == ["dim 20%", "dim 50%", "dim 25%"]
    assert len(json.loads(ledd.ledctl("--json", "status").stdout)["dims"]) == 3
    assert "left" in ledd.ledctl("dim").stdout.splitlines()[0]
    assert "a" in ledd.ledctl("complete", "layers").stdout.split()
    wait_until(lambda: any(s[0] == "PropertiesChanged" and "Dims" in s[4] for s in ledd.signals))

    ledd.ledctl("cancel", str(timed))
    assert ledd.finished(timed) == "cancelled"
    ledd.ledctl("dim", "--clear")
    assert 'no dim is named "default"' in ledd.ledctl("dim", "--clear").stderr
    assert dims(ledd) == [("a", -3, 0.25)]
    ledd.ledctl("dim", "--clear", "--all")
    assert dims(ledd) == []


def test_status_says_both_what_covers_a_layer_and_what_dims_it(ledd):
    for command in "set status red", "set all blue", "dim 50%":
        ledd.ledctl(*command.split())
    assert "covered by all, dimmed to 50%" in ledd.ledctl("status", "status").stdout


def test_a_held_dim_goes_with_its_holder(ledd):
    holder = ledd.spawn_ledctl("dim", "0%", "--hold")
    request = wait_until(lambda: ledd.get("Dims"))[0]["id"]
    holder.kill()
    assert ledd.finished(request) == "disconnected"
    wait_until(lambda: ledd.observe("power") == [255])
    result = ledd.ledctl("--json", "dim", "0%", "--for", "20ms", "--wait")
    assert json.loads(result.stdout)["reason"] == "expired"


def test_dims_that_are_not_held_survive_kill_9(start):
    ledd = start(DEMO_BOARD, keep_state=True)
    ledd.call("Manager.Dim", "da{sv}", 0.5, options(hold=True))
    ledd.ledctl("dim", "0%", "--layer", "night", "--priority", "10")
    layers = ledd.runtime / "layers"
    wait_until(lambda: layers.exists() and b"night" in layers.read_bytes())
    ledd.stop(signal.SIGKILL)

    ledd = start(DEMO_BOARD, keep_state=True)
    assert (dims(ledd), ledd.observe("power")) == ([("night", 10, 0)], [0])


def test_mistakes_are_named_and_change_nothing(ledd):
    for words, message in ((["150%"], "150%"), (["5%", "--count", "2"], "--count is not for dim"),
                           (["5%", "status"], "one word too many"), (["5%", "--queue"], "must end"),
                           (["--for", "1s"], "takes a LEVEL"), (["5%", "--clear"], "takes a LEVEL"),
                           (["--all"], "--clear"),
                           (["--clear", "--all", "--layer", "a"], "at most one")):
        assert message in ledd.ledctl("dim", *words, status=2).stderr
    for level, given, message in ((1.5, {}, "from 0 to 1"), (float("nan"), {}, "from 0 to 1"),
                                  (0.5, {"count": 1}, '"count" means nothing to a dim')):
        with pytest.raises(dbus.DBusException, match=message):
            ledd.call("Manager.Dim", "da{sv}", level, options(**given))
    assert dims(ledd) == []

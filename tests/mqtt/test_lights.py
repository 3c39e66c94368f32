"""Home Assistant's light: its commands, and a state that follows whoever changes the LEDs."""

import pytest

from harness import wait_until
from peers import BOARD, rgb


def test_a_command_changes_only_what_it_names(hall):
    hall.wait_state("status", state="OFF")
    hall.wait_state("power", state="ON", brightness=255, color_mode="brightness")
    hall.set("status")
    assert hall.ledd.snapshot("status") == [255, 255, 255]
    hall.set("status", color=rgb(255, 100, 0))
    hall.set("status", brightness=51)
    assert hall.ledd.snapshot("status") == [51, 20, 0]
    hall.set("status", brightness=1)
    assert hall.ledd.snapshot("status") == [1, 0, 0]
    hall.wait_state("status", state="ON", brightness=1, color=rgb(255, 100, 0), effect="none")
    hall.set("status", brightness=255)
    assert hall.ledd.observe("status")[0] == 255 and hall.ledd.snapshot("status") == [255, 100, 0]
    hall.set("power", brightness=77)
    assert hall.ledd.snapshot("power") == [77]
    hall.wait_state("power", brightness=77)
    hall.set("relay")
    hall.wait_state("relay", state="ON", color_mode="onoff")


def test_on_after_off_brings_back_the_colour(hall):
    hall.set("status", color=rgb(0, 255, 100), brightness=51)
    for off in {"state": "OFF"}, {"brightness": 0}, {"color": rgb(0, 0, 0)}:
        hall.set("status", **off)
        assert hall.ledd.snapshot("status") == [0, 0, 0]
        hall.wait_state("status", state="OFF")
        hall.set("status")
        assert hall.ledd.snapshot("status") == [0, 51, 20]
        hall.wait_state("status", state="ON")

    hall.ledd.ledctl("set", "status", "orange")
    hall.set("status", state="OFF")
    assert hall.ledd.snapshot("status") == [0, 0, 0]
    hall.wait_state("status", state="OFF", color=rgb(255, 165, 0))
    hall.restart_bridge()
    hall.set("status")
    assert hall.ledd.snapshot("status") == [255, 165, 0]


def test_an_alarm_shows_in_the_state_and_is_not_brought_back(hall):
    hall.set("status", color=rgb(0, 0, 255))
    hall.ledd.ledctl("blink", "status", "red", "--priority", "50", "--layer", "alarm")
    hall.wait_state("status", state="ON", color=rgb(255, 0, 0), effect="blink")
    hall.set("status", state="OFF")
    assert hall.layers("status")[0] == "alarm"
    hall.ledd.call("Output.Clear", "s", "alarm", output="status")
    hall.wait_state("status", state="OFF")
    hall.set("status")
    assert hall.layers("status", "effect") == [("set #0000ff",)]


def test_a_light_takes_over_from_a_remote_scene_and_not_from_a_local_one(hall):
    hall.send("scene/calm/set", "ON")
    hall.set("status", brightness=50)
    assert hall.ledd.snapshot("status") == [0, 0, 50]
    hall.set("status", state="OFF")
    hall.wait_state("status", state="OFF")
    hall.send("scene/calm/set", "ON")
    assert hall.ledd.snapshot("status") == [0, 0, 255]
    hall.set("both", state="OFF")
    assert hall.ledd.snapshot("status") == [0, 0, 0]
    hall.set("alarm", color=rgb(255, 0, 0), brightness=255)
    assert hall.ledd.snapshot("alarm") == [255, 0, 0]

    hall.send("scene/calm/set", "OFF")
    hall.ledd.ledctl("play", "calm")
    hall.set("status", state="OFF")
    assert hall.layers("status", "name", "priority") == [("calm", 5), ("mqtt:default", 0)]


def test_a_member_and_a_sign_take_over_from_a_scene_within_max_priority(site):
    hall = site.start(board=BOARD + "  open: {priority: 50, show: {both: set lime, sign: text A}}")
    hall.send("scene/open/set", "ON")
    for level in 50, 60:
        hall.set("status", brightness=level)
        assert hall.ledd.snapshot("status") == [0, level, 0]
    assert hall.ledd.snapshot("alarm") == [0, 255, 0]
    hall.set("power")
    assert hall.layers("power", "priority") == [(0,)]

    hall.send("output/sign/text", "B")
    hall.send("output/sign/notify", "A long notification " * 20)
    assert hall.layers("sign", "name", "priority") == [
        ("mqtt:request-1", 10), ("mqtt:default", 10), ("mqtt:scene-open", 10)]


def test_off_ends_a_flash(hall):
    hall.set("status", flash=600)
    hall.set("status", state="OFF")
    assert hall.layers("status", "name", "effect") == [("mqtt:default", "set #000000")]


def test_transition_flash_and_effects(hall):
    hall.set("status", color=rgb(255, 0, 0), transition=600.5)
    assert hall.layers("status", "effect") == [("fade #ff0000 600.5s",)]
    hall.wait_state("status", state="ON", color=rgb(255, 0, 0), brightness=255)
    hall.set("status", state="OFF", transition=0.25)
    assert hall.layers("status", "effect") == [("fade #000000 250ms",)]

    hall.set("status", flash=600)
    assert hall.layers("status", "effect")[0] == ("blink #ff0000 250ms 250ms",)
    hall.set("status", flash=0.2)
    wait_until(lambda: hall.layers("status") == ["mqtt:default"])
    hall.wait_state("status", state="OFF", effect="none")

    for effect, words in [("blink", "blink #ff0000 500ms 500ms"), ("breathe", "breathe #ff0000 2s"),
                          ("none", "set #ff0000"), ("rainbow", "rainbow 5s")]:
        hall.set("status", effect=effect)
        assert hall.layers("status", "effect") == [(words,)]
        hall.wait_state("status", state="ON", effect=effect)
    hall.set("status", brightness=40)
    assert max(hall.ledd.snapshot("status")) == 40
    hall.set("status", color=rgb(0, 255, 0))
    hall.wait_state("status", effect="none", color=rgb(0, 255, 0), brightness=40)


def test_the_state_follows_local_changes(hall):
    hall.ledd.ledctl("set", "status", "#800040")
    hall.wait_state("status", state="ON", color=rgb(255, 0, 128), brightness=128)
    hall.ledd.ledctl("set", "status", "blue", "--level", "20%")
    hall.wait_state("status", color=rgb(0, 0, 255), brightness=51)
    hall.ledd.ledctl("pattern", "status", "off:1s", "yellow:1s")
    hall.wait_state("status", color=rgb(255, 255, 0), brightness=255)
    hall.ledd.ledctl("breathe", "status", "lime")
    hall.wait_state("status", color=rgb(0, 255, 0), effect="breathe")
    hall.ledd.ledctl("clear", "status")
    hall.wait_state("status", state="OFF")
    hall.ledd.ledctl("text", "icon", "1")
    hall.wait_state("icon", state="ON")
    hall.wait_state("sign", state="ON")


def test_groups_and_their_members_follow_each_other(hall):
    hall.set("both", color=rgb(255, 0, 0), transition=0.1)
    hall.wait_state("alarm", state="ON", color=rgb(255, 0, 0))
    hall.set("alarm", state="OFF")
    hall.wait_state("alarm", state="OFF")
    hall.wait_state("both", state="ON", color=rgb(255, 0, 0))
    hall.set("status", state="OFF", transition=0.5)
    hall.wait_state("both", state="OFF")
    hall.set("status", color=rgb(0, 0, 255))
    hall.wait_state("both", state="ON", color=rgb(0, 0, 255))
    hall.set("both", state="OFF")
    hall.wait_state("status", state="OFF")
    hall.set("status")
    assert hall.ledd.snapshot("status") == [0, 0, 255]


@pytest.mark.parametrize("source", ["text", "effect", "local"])
def test_a_sign_is_dimmed_and_switched_with_its_picture_in_place(hall, source):
    def change(level, **command):
        hall.set("sign", **command)
        wait_until(lambda: hall.ledd.snapshot("sign") == [level * dot for dot in lit], command)

    if source == "local":
        hall.ledd.ledctl("text", "sign", "Hi")
    else:
        hall.send(f"output/sign/{source}", "Hi" if source == "text" else "text Hi")
    hall.wait_state("sign", state="ON")
    lit = [value > 0 for value in hall.ledd.snapshot("sign")]
    assert any(lit) and not all(lit)
    change(0, state="OFF")
    change(100, brightness=100)
    change(0, state="OFF", transition=0.05)
    change(100)
    change(200, brightness=200, transition=0.05)
    # A chase replaces for good what came by the topic "effect".
    if source != "effect":
        hall.set("sign", effect="chase")
        hall.wait_state("sign", effect="chase")
        change(200, effect="none")


def test_a_text_comes_back_after_off_and_a_restart_of_the_bridge(hall):
    hall.send("output/sign/text", "Hi")
    picture = hall.ledd.snapshot("sign")
    hall.set("sign", state="OFF")
    hall.wait_state("sign", state="OFF", text="Hi")
    hall.restart_bridge()
    hall.set("sign")
    assert hall.ledd.snapshot("sign") == picture


def test_a_strip_leaves_its_rainbow_for_a_plain_colour(hall):
    def wait_filled(*color):
        wait_until(lambda: hall.ledd.snapshot("ring") == list(color) * 8, color)

    hall.set("ring", effect="rainbow")
    hall.set("ring", color=rgb(255, 255, 0), transition=0.05)
    wait_filled(255, 255, 0)
    hall.ledd.ledctl("rainbow", "ring")
    hall.wait_state("ring", effect="rainbow")
    hall.set("ring", color=rgb(0, 255, 255))
    wait_filled(0, 255, 255)
    hall.set("ring", state="OFF")
    hall.set("ring", transition=0.05)
    wait_filled(0, 255, 255)

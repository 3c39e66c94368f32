"""Text, notifications, effects and scenes, and all that a remote caller must not be able to do."""

import re
import shlex
import time

from harness import EXAMPLES, SOURCE, wait_until
from peers import BOARD

OUTPUTS = ("status", "alarm", "power", "both", "relay", "sign", "icon", "ring")


def all_layers(site):
    return {name: site.layers(name, "name", "id") for name in OUTPUTS}


def test_the_manuals_five_lines_and_one_publish_scroll_a_text_on_a_sign(site):
    page = (SOURCE / "docs/mqtt.md").read_text()
    settings = re.search(r"```yml\n(.*?)```", page, re.DOTALL)[1]
    assert len(settings.splitlines()) == 5
    (site.folder / "mqtt.password").write_text("sesame\n")
    site.config.write_text(settings.replace("broker.lan:1883", f"127.0.0.1:{site.broker.port}")
                           .replace("/etc/ledd", str(site.folder)))
    site.bus.run("mosquitto_passwd", "-b", "-c", site.folder / "users", "ledd", "sesame")
    site.broker.start(f"password_file {site.folder}/users")
    site.start_ledd(EXAMPLES / "sign.yaml")
    site.run_bridge()
    site.wait_status("online")

    text, blink = (shlex.split(line) for line in re.findall(r"^\$ (mosquitto_pub .*)", page, re.M))
    site.bus.run(*text, *site.broker.address)
    pictures = set()
    wait_until(lambda: pictures.add(tuple(site.ledd.observe("sign"))) or len(pictures) > 5)
    assert site.layers("sign", "effect") == [('text "Doors open at eight"',)]
    site.bus.run(*blink, *site.broker.address)
    wait_until(lambda: site.ledd.observe("status") == [255, 0, 0])
    assert site.errors() == []


def test_text_stays_text(hall):
    for text, described in [("--priority 99", "--priority 99"), ('a"b', r'a\"b'), ("%s%n", "%s%n"),
                            ("$x; °C\n", "$x; °C"), ('{"state":1}', r'{\"state\":1}')]:
        hall.send("output/sign/text", text)
        assert hall.layers("sign", "name", "priority", "effect") == [
            ("mqtt:default", 0, f'text "{described}"')]
        hall.wait_state("sign", text=text.rstrip("\n"))

    hall.send("output/sign/text", "Hi")
    remote = hall.ledd.snapshot("sign")
    hall.send("output/sign/text", "")
    assert hall.layers("sign") == []
    hall.wait_state("sign", state="OFF", text="")
    hall.ledd.ledctl("text", "sign", "Hi")
    assert hall.ledd.snapshot("sign") == remote and any(remote)


def test_notifications_take_turns_above_a_later_text(hall):
    hall.send("output/sign/notify", "The first, which is long enough to outlast this test " * 9)
    hall.send("output/sign/notify", "Second")
    hall.send("output/sign/text", "Open")
    shown = [(effect[:13], bool(queued))
             for effect, queued in hall.layers("sign", "effect", "queued")]
    assert [entry for entry in shown if not entry[1]] == [('scroll "The f', False),
                                                          ('text "Open"', False)]
    assert ('scroll "Secon', True) in shown

    hall.send("output/icon/notify", ".")
    wait_until(lambda: hall.layers("icon") == [], "the one pass to end")


def test_a_group_reaches_the_board_and_another_name_does_not(hall):
    hall.broker.publish("ledd/other/output/alarm/effect", "set red")
    hall.broker.publish("ledd/shop/output/status/effect", "set orange --level 50%")
    assert hall.errors() == []
    assert (hall.ledd.snapshot("status"), hall.layers("alarm")) == ([128, 83, 0], [])


def test_a_bad_command_gets_a_sentence_and_changes_nothing(hall):
    hall.send("output/status/effect", "set green")
    hall.send("output/sign/text", "Open")
    before = all_layers(hall)
    for topic, payload, words in [
            ("output/status/effect", "blink rde", 'did you mean "red"'),
            ("output/status/effect", "", "empty"),
            ("output/status/effect", "set red --priority 11", "max-priority, 10"),
            ("output/status/effect", "set red --hold", "--hold is only for programs on the board"),
            ("output/status/effect", "set red --wait", "--wait"),
            ("output/status/effect", "set red --layer " + "x" * 59, "58 bytes"),
            ("output/status/effect", "set red --queue", "must end"),
            ("output/status/effect", "clear --all", "only --layer"),
            ("output/status/effect", "dim 0%", 'unknown effect "dim"'),
            ("output/status/effect", "brightness 0%", 'unknown effect "brightness"'),
            ("output/status/effect", "\x1b[2J", r"\x1b[2J"),
            ("output/sign/effect", f"draw {hall.config}", "draw is only for programs on the board"),
            ("output/sign/effect", f"text A --font {hall.config.name}", "font"),
            ("output/status/text", "Hello", "is a light"),
            ("output/sign/text", "x" * 4097, "4097 bytes; the limit is 4096"),
            ("output/sign/notify", "x" * 1000000, "the limit is 4096"),
            ("output/sign/text", b"caf\xe9", "not valid UTF-8"),
            ("output/sign/text", b"a\0b", "zero byte"),
            ("output/sign/text", "\uffff", "non-characters"),
            ("output/sign/txet", "Hello", 'did you mean "text"'),
            ("output/signn/text", "Hello", 'did you mean "sign"'),
            ("output/../text", "Hello", "not a valid name"),
            ("output/status/set", "ON", "not JSON"),
            ("output/status/set", "[" * 4000, "not JSON"),
            ("output/status/set", "[]", "needs a state"),
            ("output/status/set", {"state": True}, "must be a string"),
            ("output/status/set", {"state": "ON", "brightness": 256}, "from 0 to 255"),
            ("output/status/set", {"state": "ON", "color": {"r": 1, "g": 2}}, '"color"'),
            ("output/status/set", {"state": "OFF", "transition": -1}, "transition"),
            ("output/status/set", {"state": "ON", "priority": 99}, 'unknown key "priority"'),
            ("output/status/set", {"state": "ON", "effect": "chase"}, "needs a display"),
            ("scene/calm/set", "PLAY", "ON or OFF"),
            ("scene/clam/set", "ON", 'did you mean "calm"')]:
        error, = hall.attempt(topic, payload)
        assert error.startswith(f"ledd/hall/{topic}: ") and words in error, error
        assert error.isprintable()
    assert all_layers(hall) == before
    hall.send("output/sign/text", "x" * 4096)


def test_local_layers_are_never_replaced_or_cleared(hall):
    hall.ledd.ledctl("set", "status", "green")
    hall.ledd.ledctl("set", "status", "green", "--layer", "mine")
    hall.ledd.ledctl("play", "calm")
    local = hall.layers("status", "name", "id")
    for effect in ["set red", "set red --layer mine", "set red --layer default", "set red --layer=",
                   "set red --layer calm --priority 10", "blink --for 1h", "blink --for 1h"]:
        hall.send("output/status/effect", effect)
    hall.send("scene/calm/set", "ON")
    assert sorted(set(hall.layers("status")) - {"default", "mine", "calm"}) == [
        "mqtt:calm", "mqtt:default", "mqtt:mine", "mqtt:request-1", "mqtt:request-2",
        "mqtt:scene-calm"]

    hall.send("scene/calm/set", "OFF")
    hall.send("output/status/effect", "clear --layer mine")
    assert not {"mqtt:mine", "mqtt:scene-calm"} & set(hall.layers("status"))
    assert "mqtt:default" in hall.layers("status")
    hall.send("output/status/effect", "clear")
    assert hall.layers("status", "name", "id") == local


def test_a_scene_keeps_its_priority_up_to_the_limit(site):
    long_names = ["s" * 62 + end for end in "ab"]
    hall = site.start(board=BOARD + "".join(
        f"  {name}: {{show: {{power: set off --priority 11}}}}\n" for name in long_names))
    for scene in "calm", "fault", *long_names:
        hall.send(f"scene/{scene}/set", "ON")
    assert hall.layers("status", "name", "priority") == [("mqtt:scene-fault", 10),
                                                         ("mqtt:scene-calm", 5)]
    assert hall.layers("power", "priority") == [(10,), (10,)]
    hall.send("scene/fault/set", "OFF")
    assert (hall.ledd.snapshot("status"), hall.layers("alarm")) == ([0, 0, 255], [])


def test_no_request_passes_a_negative_max_priority(site):
    hall = site.start("max-priority: -5")
    hall.send("output/sign/text", "Open")
    hall.send("output/sign/notify", "A long notification " * 20)
    hall.send("output/status/effect", "set red --layer other")
    hall.set("status")
    hall.set("status", flash=600)
    hall.send("scene/calm/set", "ON")
    assert hall.layers("sign", "priority") + hall.layers("status", "priority") == [(-5,)] * 6


def test_what_is_not_listed_does_not_exist(site):
    hall = site.start("outputs: [status, icon, gone]")
    for topic, payload in [("output/alarm/effect", "set red"), ("output/both/effect", "set red"),
                           ("output/sign/text", "Hi"), ("output/power/set", {"state": "OFF"}),
                           ("scene/fault/set", "ON"), ("scene/fault/set", "OFF")]:
        error, = hall.attempt(topic, payload)
        assert re.search(r"\(known: (status, icon|calm)\)$", error), error
    assert not any(all_layers(hall).values())
    assert set(hall.broker.retained("ledd/hall/output/#")) == {
        "ledd/hall/output/status/state", "ledd/hall/output/icon/state"}
    assert 'the board has no "gone"' in hall.log()

    hall.send("scene/calm/set", "ON")
    hall.reload(BOARD.replace("{status: set blue}", "{status: set blue, alarm: set blue}"))
    assert "unknown scene" in hall.attempt("scene/calm/set", "ON")[0]
    assert hall.layers("alarm") == []


def test_remote_callers_leave_layers_for_local_programs(hall):
    errors = hall.attempt("output/sign/notify", ("A long notification " * 20 + "\n") * 70, "-l")
    assert len(errors) == 70 - 32 and "32 remote layers" in errors[0]
    for effect in "set on --layer more", "set on --layer default --queue --for 1h":
        assert "32 remote layers" in hall.attempt("output/sign/effect", effect)[0]
    hall.send("output/sign/text", "Still possible")
    hall.ledd.ledctl("text", "sign", "Local", "--layer", "mine")
    assert len(hall.layers("sign")) == 34

    hall.send("output/icon/notify", ("W" * 4096 + "\n") * 32, "-l")
    assert "the displays have 64 remote layers" in hall.attempt("output/ring/notify", "More")[0]
    hall.send("output/status/effect", "blink --count 1")
    hall.send("output/icon/effect", "clear")
    hall.send("output/ring/notify", "More")


def test_a_flood_is_cut_to_the_stated_rate(site):
    site.broker.start(general="max_queued_messages 0")
    site.start_ledd()
    site.start_bridge()
    site.wait_status("online")
    began = time.monotonic()
    site.broker.publish("ledd/hall/output/status/effect", "set rde\n" * 10000, "-l")

    def served_again():
        site.broker.publish("ledd/hall/output/status/effect", "set red")
        return site.layers("status")

    wait_until(served_again)
    wait_until(lambda: any("too many commands" in error for error in site.errors_so_far()))
    errors, seconds = site.errors_so_far(), time.monotonic() - began
    served = sum("rde" in error for error in errors)
    assert 500 <= served <= 501 + 100 * seconds
    assert len(errors) - served <= 1 + seconds


def test_of_retained_commands_only_those_that_stay_are_carried_out(site):
    site.broker.start()
    for topic, payload in [("hall/output/sign/text", "Mine"), ("shop/output/sign/text", "Ours"),
                           ("hall/output/icon/notify", "Old news " * 50),
                           ("shop/output/alarm/effect", "blink red --count 999"),
                           ("hall/output/status/set", {"state": "ON", "flash": 600})]:
        site.broker.publish(f"ledd/{topic}", payload, "-r")
    site.start_bridge()
    site.wait_status("offline")
    site.start_ledd()
    site.wait_status("online")
    assert site.errors() == []
    assert site.layers("sign", "effect") == [('text "Mine"',)]
    assert site.layers("icon") + site.layers("alarm") + site.layers("status") == []

    site.send("output/icon/notify", "News " * 50, "-r")
    first = site.layers("icon", "id")
    site.restart_bridge()
    assert site.errors() == [] and site.layers("icon", "id") == first and first

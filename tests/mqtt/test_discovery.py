"""The announcement, held against Home Assistant's schemas, and entities that come and go."""

import json

import home_assistant
from harness import wait_until
from peers import BOARD, CONFIG_TOPIC

SMALLER = (BOARD.replace("  ring: {chip: strip}\n", "").replace("calm:", "quiet:")
           .replace("  strip: {type: apa102, spi: /dev/spidev1.0, pixels: 8}\n", ""))
ONLY_BOARD = {("light", "ring"), ("text", "ring text"), ("notify", "ring notify"),
              ("binary_sensor", "strip problem"), ("scene", "calm")}


def entities(site):
    return home_assistant.entities(site.broker.messages(CONFIG_TOPIC))


def names(found, platform):
    return {name.split()[0] for kind, name in found if kind == platform}


def test_every_entity_is_announced_with_a_state_that_home_assistant_reads(hall):
    retained = hall.broker.retained("#")
    found = home_assistant.entities([retained[CONFIG_TOPIC]])
    assert names(found, "light") == {"status", "alarm", "power", "both", "relay", "sign", "icon",
                                     "ring"}
    assert names(found, "text") == names(found, "notify") == {"sign", "icon", "ring"}
    assert names(found, "scene") == {"calm", "fault"}
    assert names(found, "binary_sensor") == {"rgb", "front", "strip", "pins"}
    assert retained[json.loads(retained[CONFIG_TOPIC])["availability_topic"]] == "online"
    for name, mode in ("ring", "rgb"), ("sign", "brightness"), ("relay", "onoff"):
        assert found["light", name]["supported_color_modes"] == [mode]
    for (platform, name), config in found.items():
        if platform == "light":
            assert config["transition"] and config["flash"] and config["effect"]
            home_assistant.check_light_state(config, retained[config["state_topic"]])


def test_what_is_announced_works(hall):
    found = entities(hall)
    for name in "ring", "power":
        light = found["light", name]
        for effect in light["effect_list"]:
            hall.broker.publish(light["command_topic"], {"state": "ON", "effect": effect})
            hall.wait_state(name, state="ON", effect=effect)
            home_assistant.check_light_state(light, hall.broker.last(light["state_topic"]))

    text, scene = found["text", "sign text"], found["scene", "calm"]
    for words in 'Grüße "{{ 1 }}"', "é" * 300:
        hall.broker.publish(text["command_topic"], words)
        hall.wait_state("sign", text=words)
        assert home_assistant.value_of(text, hall.broker.last(text["state_topic"])) == words[:255]
    hall.broker.publish(scene["command_topic"], scene["payload_on"])
    hall.broker.publish(found["notify", "icon notify"]["command_topic"], "A long message " * 20)
    assert hall.errors() == []
    assert hall.ledd.snapshot("status") == [0, 0, 255] and hall.layers("icon")


def test_a_chips_problem_comes_and_goes(hall):
    sensor = entities(hall)["binary_sensor", "rgb problem"]

    def value():
        return home_assistant.value_of(sensor, hall.broker.last(sensor["state_topic"]))

    hall.wait_state("rgb", "chip", online=True, problem="", faults=[])
    assert value() == "OFF"
    hall.ledd.inject("rgb", "absent")
    hall.set("status")
    state = hall.wait_state("rgb", "chip", online=False, faults=["offline"])
    assert "0x40" in state["problem"] and value() == "ON"
    hall.ledd.inject("rgb", "absent", 0)
    hall.wait_state("rgb", "chip", online=True, problem="", faults=[])


def test_entities_come_and_go_with_a_reload(hall):
    before = set(entities(hall))
    hall.reload(SMALLER)
    wait_until(lambda: hall.broker.last("ledd/hall/chip/strip/state") == "")
    assert set(entities(hall)) == before - ONLY_BOARD | {("scene", "quiet")}
    retained = hall.broker.retained("#")
    assert not any("ring" in topic for topic in retained) and "ring" not in retained[CONFIG_TOPIC]

    hall.reload(BOARD)
    wait_until(lambda: set(entities(hall)) == before)
    hall.set("ring")
    hall.wait_state("ring", state="ON")


def test_entities_that_left_while_the_bridge_was_away_are_removed(hall):
    hall.restart_bridge("outputs: [status]")
    assert names(entities(hall), "light") == {"status"}
    assert names(entities(hall), "scene") == {"calm"}
    assert list(hall.broker.retained("ledd/hall/output/#")) == ["ledd/hall/output/status/state"]

    hall.restart_bridge("discovery: false")
    assert entities(hall) == {} and hall.broker.retained("homeassistant/#") == {}
    hall.set("status")
    hall.wait_state("status", state="ON")


def test_home_assistants_start_brings_a_new_announcement(hall):
    hall.broker.publish("homeassistant/status", "online")
    wait_until(lambda: len(hall.broker.messages("ledd/hall/output/status/state")) == 2)
    first, second = hall.broker.messages(CONFIG_TOPIC)
    assert first == second


def test_rubbish_on_the_boards_own_topics_is_replaced(site):
    site.broker.start()
    for topic, payload in [(CONFIG_TOPIC, '{"components": {"a": 1, "b": {"platform": 2}}}'),
                           ("ledd/hall/output/status/state", "[1]"),
                           ("ledd/hall/output/alarm/state", b"\x00"),
                           ("ledd/hall/output/power/state", '{"state": "ON", "effect": "chase"}'),
                           ("ledd/hall/output/sign/state", '{"state": "ON", "brightness": 0}')]:
        site.broker.publish(topic, payload, "-r")
    site.start_ledd()
    site.start_bridge()
    site.wait_status("online")
    for name in "status", "alarm", "power", "sign":
        site.set(name)
        assert set(site.ledd.snapshot(name)) == {255}
    assert home_assistant.entities([site.broker.last(CONFIG_TOPIC)])

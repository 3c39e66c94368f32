"""What Home Assistant accepts and how it reads it, as far as the bridge uses that.

The rules were read from homeassistant/components/mqtt: discovery.py, schemas.py,
light/schema_json.py, text.py, notify.py, scene.py and binary_sensor.py. Home Assistant drops an
entity's unknown keys in silence; here they fail.
"""

import json

import jinja2
from voluptuous import All, Any, In, Length, Match, Range, Required, Schema

TOPIC = All(str, Match(r"[^+#\x00-\x1f]+\Z"))
BYTE = All(int, Range(0, 255))
ENTITY = {Required("platform"): str, Required("unique_id"): str, "name": str,
          "entity_category": In(["config", "diagnostic"]), "json_attributes_topic": TOPIC}
COMMANDED = {**ENTITY, Required("command_topic"): TOPIC}
PLATFORMS = {
    "light": Schema({
        **COMMANDED, Required("schema"): "json", "state_topic": TOPIC, "brightness": bool,
        "effect": bool, "effect_list": [str], "flash": bool, "transition": bool,
        # "onoff" and "brightness" must each stand alone.
        "supported_color_modes": Any(*(All([mode], Length(1, 1))
                                       for mode in ("onoff", "brightness", "rgb")))}),
    "text": Schema({**COMMANDED, "state_topic": TOPIC, "value_template": str}),
    "notify": Schema(COMMANDED),
    # The schema leaves payload_on out, but activating the scene fails without it.
    "scene": Schema({**COMMANDED, Required("payload_on"): str}),
    "binary_sensor": Schema({**ENTITY, Required("state_topic"): TOPIC, "value_template": str,
                             "device_class": "problem"}),
}
DEVICE = Schema({
    Required("device"): {Required("identifiers"): All([str], Length(min=1)), "name": str,
                         "model": str, "sw_version": str},
    Required("origin"): {Required("name"): str, "sw_version": str},
    Required("components"): {Match(r"[\w-]+\Z"): dict},
    "availability_topic": TOPIC})


def entities(payloads):
    """Those left after these discovery messages, by platform and name. Omission removes none."""
    known = {}
    for payload in payloads:
        if not payload:
            known.clear()
            continue
        for key, config in DEVICE(json.loads(payload))["components"].items():
            schema = PLATFORMS[config["platform"]]
            if len(config) == 1:
                known.pop((config["platform"], key), None)
            else:
                known[config["platform"], key] = schema(config)
    assert len({config["unique_id"] for config in known.values()}) == len(known)
    return {(config["platform"], config["name"]): config for config in known.values()}


def check_light_state(config, payload):
    """A colour counts only with a supported color_mode, and a brightness only above 0."""
    mode, = config["supported_color_modes"]
    rules = {Required("state"): In(["ON", "OFF"]), Required("color_mode"): mode,
             Required("effect"): In(config["effect_list"]), "text": str}
    if mode != "onoff":
        assert config["brightness"]
        rules[Required("brightness")] = All(int, Range(1, 255))
    if mode == "rgb":
        rules[Required("color")] = {Required(part): BYTE for part in "rgb"}
    Schema(rules)(json.loads(payload))


def value_of(config, payload):
    """The state of a text or a binary sensor, which must fit in 255 characters."""
    value = jinja2.Template(config["value_template"], undefined=jinja2.StrictUndefined).render(
        value=payload, value_json=json.loads(payload))
    assert len(value) <= 255
    return value

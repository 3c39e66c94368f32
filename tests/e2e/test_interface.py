"""The XML in protocol/ against the daemon: its introspection, and properties that only inform."""

import xml.etree.ElementTree as ElementTree

from harness import SOURCE, wait_until


def members(document):
    found = set()
    for interface in ElementTree.fromstring(document).iter("interface"):
        for member in interface:
            if member.tag != "annotation" and interface.get("name").startswith("org.ledd1."):
                arguments = tuple((a.get("name"), a.get("type"), a.get("direction"))
                                  for a in member.iter("arg"))
                found.add((interface.get("name"), member.tag, member.get("name"),
                           member.get("type"), member.get("access"), arguments))
    return found


def introspect(ledd, **which):
    return members(ledd.call("org.freedesktop.DBus.Introspectable.Introspect", **which))


def test_the_xml_is_what_the_daemon_serves(ledd):
    live = introspect(ledd) | introspect(ledd, output="panel") | introspect(ledd, chip="rgb")
    assert live == members((SOURCE / "protocol/org.ledd1.xml").read_text())
    assert {member[4] for member in live} == {None, "read"}


def test_a_light_is_no_display_and_a_real_chip_no_simulation(start, tmp_path):
    ledd = start(f"chips: {{rgb: {{type: lv5236v, i2c: {tmp_path}/none}}}}\n"
                 "lights: {two-words: {chip: rgb, channel: R1}}\n", simulate=False)
    objects = ledd.call("org.freedesktop.DBus.ObjectManager.GetManagedObjects")
    assert {path: [name for name in interfaces if name.startswith("org.ledd1")]
            for path, interfaces in objects.items()} == {
        "/org/ledd1/output/two_words": ["org.ledd1.Output"],
        "/org/ledd1/chip/rgb": ["org.ledd1.Chip"]}
    assert objects["/org/ledd1/output/two_words"]["org.ledd1.Output"]["Name"] == "two-words"


def test_moving_tells_the_outputs_whose_leds_change_with_time(ledd):
    def moving():
        return {name for name in ("status", "alarm", "power", "all", "panel", "ticker", "icon")
                if ledd.get("Moving", output=name)}

    ledd.ledctl("text", "ticker", "Hi")
    assert moving() == set()
    ledd.ledctl("blink", "status")
    ledd.ledctl("scroll", "ticker", "Hi")
    ledd.ledctl("set", "icon", "on")
    assert moving() == {"status", "all", "ticker", "panel"}
    ledd.ledctl("set", "all", "red", "--priority", "1")
    ledd.ledctl("clear", "ticker")
    ledd.ledctl("fade", "icon", "off", "50ms", "--wait")
    assert moving() == set()
    ledd.ledctl("clock", "ticker")
    ledd.ledctl("fade", "ticker", "50%", "50ms", "--wait")
    assert moving() == {"ticker", "panel"}


def test_each_fault_has_its_advice(ledd):
    assert ledd.get("Advice", chip="front") == {}
    ledd.ledctl("set", "panel", "on")
    ledd.inject("front", "row-short")
    advice = wait_until(lambda: ledd.get("Advice", chip="front"))
    assert list(advice) == ["row-short"] and "shorted to ground" in advice["row-short"]

    ledd.inject("rgb", "absent")
    ledd.ledctl("set", "status", "red", status=3)
    assert "0x40" in ledd.get("Advice", chip="rgb")["offline"]

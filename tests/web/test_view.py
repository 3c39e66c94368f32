"""What the page shows, and which frames it asks for."""

import signal
import subprocess
import time
import xml.etree.ElementTree as ElementTree

import pytest
from selenium.webdriver import ActionChains, Keys

from conftest import BOARD
from harness import NAME, SOURCE, wait_until
from rules_harness import LEDD_RULES

MARKUP = "<img src=x><b>&amp;"


def wait_for_light(page, output, light, in_color=False):
    wait_until(lambda: page.light(output, in_color) == pytest.approx(light, abs=3), output)


def wait_for_frames_of(page, *outputs):
    """Waits for a second in which the page asks for frames of these outputs, and of no others."""
    def only_those():
        page.take_frames()
        time.sleep(1.1)
        return set(page.take_frames()) == set(outputs)
    wait_until(only_those, f"frames of only {outputs}")


def test_lamps_dots_and_segments_show_the_light(page, ledd):
    wait_for_light(page, "power", [255])
    ledd.ledctl("set", "both", "#ff8000")
    wait_for_light(page, "status", [255, 128, 0], True)
    ledd.ledctl("bar", "ring", "25%", "blue")
    wait_for_light(page, "ring", [0, 0, 255] * 2 + [0, 0, 0] * 6, True)
    assert len(page.all('input[value="ring"] + .stage .lamp')) == 8
    ledd.ledctl("bar", "matrix", "50%", "red", "--direction", "down")
    wait_for_light(page, "matrix", [255, 0, 0] * 64 + [0, 0, 0] * 64, True)
    ledd.ledctl("set", "icon", "on")
    wait_for_light(page, "panel", ([0] * 20 + [255] * 4) * 5)
    ledd.ledctl("text", "meter", "7.", "--align", "left")
    wait_until(lambda: page.light("meter")[:3] == [255] * 3)
    assert page.light("meter") == ledd.observe("meter")

    ledd.ledctl("brightness", "0%")
    wait_for_light(page, "power", [0])


def test_a_fade_is_followed_to_its_end(page, ledd):
    ledd.ledctl("fade", "both", "lime", "1500ms", "--for", "1h")
    wait_for_light(page, "alarm", [0, 255, 0], True)
    wait_for_frames_of(page)
    assert page.light("alarm", True) == [0, 255, 0]


def test_a_row_of_dots_is_shown_as_a_ring_or_not(page):
    page.choose("ring")
    page.click("#as-ring")
    assert page.all("#preview canvas") and not page.all("#preview .lamp")
    page.browser.refresh()
    page.find('input[value="ring"] + .stage canvas')


def test_frames_are_asked_only_for_what_is_in_sight_and_moving(page, ledd):
    page.choose("power")
    wait_for_frames_of(page)
    ledd.ledctl("blink", "status")
    ledd.ledctl("scroll", "ticker", "Hello")
    wait_for_frames_of(page, "status", "both", "ticker", "panel")
    ledd.ledctl("set", "both", "red", "--priority", "1")
    wait_for_frames_of(page, "ticker", "panel")

    page.resize(400, 500)
    page.run("scrollTo(0, document.body.scrollHeight)")
    wait_for_frames_of(page)
    ledd.ledctl("set", "ticker", "on")
    page.resize(1280, 1000)
    page.run("scrollTo(0, 0)")
    wait_for_light(page, "ticker", [255] * 100)


def test_a_hidden_tab_asks_for_no_frames_and_catches_up(page, ledd):
    ledd.ledctl("blink", "status")
    wait_for_frames_of(page, "status", "both")
    tab = page.browser.current_window_handle
    page.run("document.addEventListener('visibilitychange', () => window.wasHidden = true)")
    page.browser.switch_to.new_window("tab")
    ledd.ledctl("set", "alarm", "blue")
    time.sleep(2.5)
    page.browser.close()
    page.browser.switch_to.window(tab)

    wait_for_light(page, "alarm", [0, 0, 255], True)
    assert page.run("return window.wasHidden")
    assert page.run("return framesAsked.filter(frame => frame.hidden)") == []


def test_a_board_of_500_outputs_can_be_searched_and_used(start, visit):
    lights = "".join(f"  l{n}: {{chip: strip, pixel: {n}, default: blink}}\n" for n in range(500))
    ledd = start(f"chips: {{strip: {{type: apa102, spi: 0.0, pixels: 500}}}}\nlights:\n{lights}")
    page = visit()
    wait_until(lambda: len(page.all(".tile")) == 500)

    seen = set()
    wait_until(lambda: seen.update(page.take_frames()) or {f"l{n}" for n in range(30)} <= seen)
    assert len(seen) < 100

    page.enter("#search", "l499")
    page.choose("l499")
    page.press("lime")
    wait_for_light(page, "l499", [0, 255, 0], True)
    assert ledd.observe("l499") == [0, 255, 0]
    wait_for_frames_of(page)


def test_layers_show_their_owner_time_left_and_engine(page, ledd):
    page.choose("status")
    page.wait_for("#layers", "None")
    ledd.ledctl("blink", "status", "red", "--exact", "--layer", "soft", "--for", "10min")
    page.wait_for("#layers", "Runs in software: the request is exact", "9 min 5")
    before = page.text("#layers")
    wait_until(lambda: page.text("#layers") != before, "the countdown")

    ledd.ledctl("set", "both", "red")
    page.wait_for("#layers", "covered by both")

    page.choose("panel")
    holder = ledd.spawn_ledctl("scroll", "panel", "Hello", "--hold")
    layer, = wait_until(lambda: ledd.get("Layers", output="panel"))
    page.wait_for("#layers", f"held by {layer['owner']}", "runs on the chip")
    holder.kill()
    page.wait_for("#layers", "None")


def test_texts_and_names_stay_text(page, ledd):
    page.choose("panel")
    ledd.ledctl("text", "panel", MARKUP, "--layer", MARKUP)
    page.wait_for("#layers", f'text "{MARKUP}"', f"layer {MARKUP}")
    page.press(f"Clear layer {MARKUP} of panel")
    page.wait_for("#command", MARKUP)
    page.press("Pattern")
    page.enter("#steps", "<b>:1s")
    page.wait_for("#error", "<b>")
    assert page.all("img, b") == []


def test_chips_show_their_faults_with_advice(page, ledd):
    ledd.ledctl("set", "panel", "on")
    ledd.inject("front", "row-short")
    page.wait_for("#chips", "row-short", "shorted to ground")

    page.choose("status")
    ledd.inject("rgb", "absent")
    page.press("red")
    page.wait_for("#chips", "offline", "nothing answers at 0x40")
    page.wait_for("#chosen-offline", "offline")
    ledd.inject("rgb", "absent", 0)
    wait_for_light(page, "status", [255, 0, 0], True)
    wait_until(lambda: "offline" not in page.text("main"))


def test_a_dim_is_shown_and_can_be_ended(page, ledd):
    assert page.text("#dims-card") == ""
    ledd.ledctl("dim", "0%", "--layer", "night")
    page.wait_for("#dims", "layer night")
    wait_for_light(page, "power", [0])
    page.click("#dims button")
    wait_for_light(page, "power", [255])
    assert page.command() == "ledctl cancel 1"


def test_a_stream_is_followed(page, ledd):
    streamer = ledd.spawn_ledctl("stream", "ring", stdin=subprocess.PIPE, bufsize=0)
    for color in [255, 0, 0], [0, 0, 255]:
        wait_for_frames_of(page, "ring")
        streamer.stdin.write(bytes(color * 8))
        wait_for_light(page, "ring", color * 8, True)
    streamer.stdin.close()
    wait_for_light(page, "ring", [0] * 24, True)


def test_rules_show_their_values_while_they_run(start, visit, tmp_path):
    door = tmp_path / "door"
    door.write_text("shut\n")
    ledd = start(BOARD + f"""
rules:
  door: {{when: {{file: {door}, is-not: shut}}, show: {{status: set red}}}}
  heat: {{when: {{file: {door}, above: 5}}, show: {{alarm: set red}}}}
""")
    page = visit()
    page.choose("status")
    assert page.text("#rules-card") == ""

    rules = ledd.bus.spawn(LEDD_RULES, "--user", "--config", ledd.board)
    page.wait_for("#rules li", "door", "does not hold", "shut", str(door))
    page.wait_for("#rules li + li", "heat", "number")
    door.write_text(MARKUP)
    page.wait_for("#rules li", "holds", MARKUP)
    page.wait_for("#layers", "layer rule-door", "held by ledd-rules")
    wait_for_light(page, "status", [255, 0, 0], True)
    rules.terminate()
    wait_until(lambda: page.text("#rules-card") == "")


def test_a_reload_changes_the_outputs_and_keeps_the_choice(page, ledd):
    page.choose("status")
    ledd.board.write_text(BOARD.replace("power: ", "mains: ").replace("all-clear", "calm"))
    ledd.ledctl("reload")
    page.wait_for("#scenes", "calm")
    wait_for_light(page, "mains", [255])
    assert "power" not in page.text("#tiles") and page.text("#chosen-name") == "status"


def test_it_says_when_ledd_is_down_and_recovers(start, visit):
    page = visit()
    page.wait_for("#down", "ledd is not running")
    ledd = start()
    page.choose("alarm")
    ledd.stop(signal.SIGKILL)
    page.wait_for("#down", "ledd is not running")

    ledd = start()
    page.wait_for("#chosen-name", "alarm")
    assert page.text("#down") == ""
    page.press("blue")
    wait_for_light(page, "alarm", [0, 0, 255], True)
    assert ledd.observe("alarm") == [0, 0, 255]


def test_it_says_when_cockpit_is_gone(page, visit):
    visit.server.terminate()
    page.wait_for("#disconnected", "lost")
    assert page.text("#down") == page.text("main") == ""


def test_an_empty_board_says_where_to_start(start, visit):
    ledd = start("")
    visit().wait_for("#empty", str(ledd.board))


def change_bus_config(bus, change):
    config = ElementTree.parse(bus.folder / "bus.conf")
    change(config.getroot())
    config.write(bus.folder / "bus.conf")
    bus.connection.call_blocking("org.freedesktop.DBus", "/", "org.freedesktop.DBus",
                                 "ReloadConfig", "", ())


def test_a_look_starts_neither_ledd_nor_its_rules(bus, start, visit):
    for name in NAME, f"{NAME}.Rules":
        (bus.folder / f"{name}.service").write_text(
            f"[D-BUS Service]\nName={name}\nExec=/usr/bin/touch {bus.folder}/started\n")
    change_bus_config(bus, lambda root: root.append(
        ElementTree.fromstring(f"<servicedir>{bus.folder}</servicedir>")))
    page = visit()
    page.wait_for("#down", "not running")
    ledd = start()
    ledd.ledctl("blink", "status")
    wait_for_frames_of(page, "status", "both")
    ledd.stop()
    page.wait_for("#down", "not running")
    assert not (bus.folder / "started").exists()


def test_without_rights_it_is_read_only_and_says_how_to_get_them(ledd, visit):
    def treat_all_as_strangers(root):
        policy = ElementTree.parse(SOURCE / "systemd/org.ledd1.conf")
        root.find("policy").append(
            ElementTree.Element("deny", send_destination=NAME, send_type="method_call"))
        root.append(policy.find("policy[@context='default']"))

    ledd.ledctl("set", "matrix", "red")
    change_bus_config(ledd.bus, treat_all_as_strangers)
    ledd.ledctl("set", "matrix", "blue", status=1)
    page = visit()
    page.wait_for("#read-only", "sudo adduser $USER leds")
    wait_for_light(page, "matrix", [255, 0, 0] * 128, True)
    page.choose("matrix")
    page.wait_for("#layers", "set #ff0000")
    enabled = page.all(":is(button, select, input):enabled:not([name=output])")
    assert [control for control in enabled if control.is_displayed()] == []


def test_it_works_by_keyboard(page, ledd):
    def focused(name):
        return page.browser.switch_to.active_element.get_attribute(name)

    def press_until(key, name, value):
        for _ in range(60):
            ActionChains(page.browser).send_keys(key).perform()
            if focused(name) == value:
                return
        pytest.fail(f"the keyboard does not reach {value}")

    press_until(Keys.TAB, "name", "output")
    press_until(Keys.ARROW_RIGHT, "value", "status")
    press_until(Keys.TAB, "aria-label", "blue")
    ActionChains(page.browser).send_keys(Keys.SPACE).perform()
    wait_until(lambda: ledd.observe("status") == [0, 0, 255])

    ledd.ledctl("set", "status", "red", "--layer", "timed", "--for", "1min")
    page.wait_for("#layers", "timed")
    press_until(Keys.TAB, "aria-label", "Clear layer timed of status")
    before = page.text("#layers")
    wait_until(lambda: page.text("#layers") != before, "the countdown")
    ActionChains(page.browser).send_keys(Keys.ENTER).perform()
    wait_until(lambda: ledd.observe("status") == [0, 0, 255])
    wait_until(lambda: "timed" not in page.text("#layers"))
    ActionChains(page.browser).send_keys(Keys.TAB).perform()
    assert focused("aria-label") == "Clear layer default of status"


def test_nothing_sticks_out_on_a_phone(start, visit):
    long = "w" * 63
    ledd = start(BOARD.replace("matrix:", f"{long}:").replace("all-clear", long)
                 .replace("front", "f" * 63))
    ledd.ledctl("text", long, "W" * 200, "--layer", long)
    page = visit()
    page.resize(320, 640)
    page.choose(long)
    page.press("Pattern")
    page.wait_for("#layers", "pattern")
    assert page.run("""return [...document.querySelectorAll("html, .card, #tiles, footer")]
        .filter(box => box.scrollWidth > box.clientWidth).map(box => box.id)""") == []


def test_it_follows_cockpits_style_and_else_the_browsers(page):
    def is_dark():
        red = page.run("return getComputedStyle(document.body).backgroundColor")[4:].split(",")[0]
        return int(red) < 128

    assert not is_dark()
    page.prefer("dark")
    wait_until(is_dark)
    page.run("localStorage.setItem('shell:style', 'light'); dispatchEvent(new Event('storage'))")
    assert not is_dark()

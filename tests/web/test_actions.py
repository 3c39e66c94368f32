"""Each action changes the models' light, and its ledctl line, run by a shell, does the same."""

import base64

import pytest
from PIL import Image

from harness import wait_until


def layers(ledd, output):
    return [(str(layer["name"]), int(layer["priority"]), str(layer["effect"]),
             "remaining-ms" in layer) for layer in ledd.get("Layers", output=output)]


def paste(page, ledd, shell="sh"):
    ledd.bus.run(shell, "-c", page.command(), cwd=ledd.bus.folder)


def check_line(page, ledd, output, still=True):
    """The page's action is on its way to an empty output. Clears that, and runs its line."""
    def state():
        return layers(ledd, output), still and ledd.observe(output)

    wait_until(lambda: layers(ledd, output), page.command())
    if still:
        wait_until(lambda: ledd.observe(output) == pytest.approx(ledd.snapshot(output), abs=3))
    from_page = state()
    for shell in "sh", "bash":
        ledd.call("Output.Clear", "s", "", output=output)
        paste(page, ledd, shell)
        assert state() == from_page, page.command()
    ledd.call("Output.Clear", "s", "", output=output)
    assert page.text("#error") == ""
    return from_page


def test_a_swatch_the_picker_and_off_set_a_light(page, ledd):
    page.choose("status")
    page.press("cyan")
    assert page.command() == "ledctl set status cyan"
    assert check_line(page, ledd, "status")[1] == [0, 255, 255]

    page.enter("#color", "#ff00ff")
    assert page.command() == "ledctl set status '#ff00ff'"
    assert check_line(page, ledd, "status")[1] == [255, 0, 255]

    page.choose("power")
    assert not page.find("#color").is_displayed() and not page.find("#text").is_displayed()
    page.click("#off")
    assert check_line(page, ledd, "power")[1] == [0]
    page.press("50%")
    assert check_line(page, ledd, "power")[1] == [pytest.approx(128, abs=3)]


def test_each_effect_is_what_its_line_asks_for(page, ledd):
    page.choose("matrix")
    page.press("red")
    check_line(page, ledd, "matrix")
    for title, effect in {
        "Fade": "fade #ff0000 1s",
        "Blink": "blink #ff0000 500ms 500ms",
        "Breathe": "breathe #ff0000 2s",
        "Pattern": "pattern #ff0000:300ms #ff0000:0 #0000ff:300ms #0000ff:0",
        "Rainbow": "rainbow 5s",
        "Clock": 'clock "%H:%M"',
        "Chase": "chase #ff0000 1s",
    }.items():
        page.press(title)
        (layer,), _ = check_line(page, ledd, "matrix", still=False)
        assert layer[2] == effect

    page.select("#time", "250ms")
    assert check_line(page, ledd, "matrix", still=False)[0][0][2] == "chase #ff0000 250ms"
    page.press("Bar")
    check_line(page, ledd, "matrix")
    page.enter("#fill", "25")
    assert check_line(page, ledd, "matrix")[1] == ([255, 0, 0] * 4 + [0, 0, 0] * 12) * 8


def test_a_blink_reaches_the_model(page, ledd):
    page.choose("status")
    page.press("blue")
    page.press("Blink")
    wait_until(lambda: "blink" in str(layers(ledd, "status")))
    for light in [0, 0, 0], [0, 0, 255], [0, 0, 0]:
        wait_until(lambda: ledd.observe("status") == light)


def test_a_text_stays_text_in_its_line(page, ledd):
    page.choose("matrix")
    page.press("lime")
    check_line(page, ledd, "matrix")
    for text in ("-", "--", "-h", "--help", "-5", "it's", "a b", "~", "*", "#1", "!!", "\\", "s",
                 "", "$HOME `touch x` $(touch x); touch x", "\u202eab", "é°"):
        page.enter("#text", text)
        page.click("#show")
        assert page.command().isprintable()
        (layer,), light = check_line(page, ledd, "matrix", still=len(text) < 3)
        if text.isprintable():
            assert layer[2] == 'text "%s"' % text.replace("\\", "\\\\")
        if light and text:
            assert any(light[1::3]) and not any(light[0::3])
    assert not (ledd.bus.folder / "x").exists()

    for text, effect in ("-", 'scroll "-"'), ("a\tb\x1b[31m", 'scroll "a b [31m"'):
        page.enter("#text", text)
        page.click("#scroll")
        assert check_line(page, ledd, "matrix", still=False)[0][0][2] == effect


def test_layer_priority_and_lifetime_go_into_the_call_and_the_line(page, ledd):
    page.choose("panel")
    page.enter("#layer", "--it's mine")
    page.enter("#priority", "-5")
    page.select("#lifetime", "10min")
    page.enter("#text", "--x")
    page.click("#show")
    page.wait_for("#layers", "layer --it's mine", "priority -5", "from this page", " min ")
    assert check_line(page, ledd, "panel")[0] == [("--it's mine", -5, 'text "--x"', True)]


def test_clear_removes_one_layer_and_so_does_its_line(page, ledd):
    page.choose("status")
    ledd.ledctl("set", "status", "blue", "--layer", "below", "--priority", "-1")
    for name in "default", "--all", 'a "b" $c':
        ledd.ledctl("set", "status", "red", f"--layer={name}")
        page.press(f"Clear layer {name} of status")
        wait_until(lambda: ledd.observe("status") == [0, 0, 255])
        ledd.ledctl("set", "status", "red", f"--layer={name}")
        paste(page, ledd)
        assert ledd.observe("status") == [0, 0, 255]


def test_clearing_a_waiting_request_leaves_the_layer_of_its_name(page, ledd):
    page.choose("status")
    for color in "red", "blue":
        ledd.ledctl("set", "status", color, "--layer", "turn", "--queue", "--for", "1h")
    page.wait_for("#layers", "waits for its turn")
    page.click('button[aria-label^="Clear request"]')
    wait_until(lambda: layers(ledd, "status") == [("turn", 0, "set #ff0000", True)])
    assert page.command() == "ledctl cancel 2"


@pytest.mark.parametrize("slider, output", [("#brightness", "status"), ("#board-brightness", None)])
def test_a_slider_sets_and_follows_brightness(page, ledd, slider, output):
    page.choose("status")
    ledd.ledctl("set", "status", "red")
    page.enter(slider, "50")
    wait_until(lambda: ledd.observe("status")[0] == pytest.approx(128, abs=3))
    ledd.ledctl("brightness", *filter(None, [output]), "80%")
    page.wait_for(f"{slider}-value", "80%")
    paste(page, ledd)
    assert ledd.get("Brightness", output=output) == 0.5


def test_a_scene_plays_and_stops(page, ledd):
    for label, before, light in ("Play", "stop", [0, 255, 255]), ("Stop", "play", [0, 0, 0]):
        page.press(f"{label} all-clear")
        wait_until(lambda: ledd.observe("both") == light)
        ledd.ledctl(before, "all-clear")
        paste(page, ledd)
        assert ledd.observe("both") == light


def test_reset_starts_a_chip_again(page, ledd):
    def starts():
        return ledd.get("Counters", chip="front")["starts"]

    before = starts()
    page.press("Reset front")
    wait_until(lambda: starts() == before + 1)
    paste(page, ledd)
    wait_until(lambda: starts() == before + 2)


def drop(page, path):
    page.run("""const [name, base64] = arguments, dataTransfer = new DataTransfer();
        const bytes = Uint8Array.from(atob(base64), character => character.charCodeAt(0));
        dataTransfer.items.add(new File([bytes], name));
        document.querySelector("#drop").dispatchEvent(
            new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));""",
             path.name, base64.b64encode(path.read_bytes()).decode())


def test_a_picture_is_drawn_as_its_line_draws_it(page, ledd, tmp_path):
    halves = Image.new("RGB", (640, 320), "blue")
    halves.paste("red", (0, 0, 320, 320))
    # The PPM is too large for one message to the bridge.
    for name in "-it's $x\t\n.ppm", "halves.png":
        halves.save(tmp_path / name)
    page.choose("matrix")

    drop(page, tmp_path / "-it's $x\t\n.ppm")
    assert "\t" not in page.command()
    assert check_line(page, ledd, "matrix")[1] == ([255, 0, 0] * 8 + [0, 0, 255] * 8) * 8
    page.find("#file").send_keys(str(tmp_path / "halves.png"))
    check_line(page, ledd, "matrix")
    page.click("#invert")
    assert page.command() == "ledctl draw matrix halves.png --invert"
    assert check_line(page, ledd, "matrix")[1] == ([0, 255, 255] * 8 + [255, 255, 0] * 8) * 8

    halves.save(tmp_path / "two.gif", save_all=True, append_images=[halves.rotate(180)])
    drop(page, tmp_path / "two.gif")
    assert check_line(page, ledd, "matrix", still=False)[0][0][2] == "draw 16x8 (2 frames)"


def test_a_black_icon_gets_the_advice_to_invert_it(page, ledd, tmp_path):
    icon = Image.new("RGBA", (16, 8))
    icon.paste("black", (0, 0, 16, 4))
    icon.save(tmp_path / "icon.png")
    page.choose("matrix")
    drop(page, tmp_path / "icon.png")
    page.wait_for("#error", "add --invert")
    page.click("#invert")
    wait_until(lambda: ledd.observe("matrix") == [255] * 192 + [0] * 192)
    page.wait_for("#layers", "from this page")
    assert page.text("#error") == ""


def test_wrong_input_is_explained_and_changes_nothing(page, ledd, tmp_path):
    page.choose("matrix")
    (tmp_path / "logo.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"/>')
    drop(page, tmp_path / "logo.svg")
    page.wait_for("#error", "logo.svg: it is an SVG")

    page.enter("#layer", "x" * 64)
    page.press("Pattern")
    page.wait_for("#error", "longer than 63 bytes")
    page.enter("#layer", "")
    page.enter("#steps", "red")
    page.wait_for("#error", '"red" is not a step')
    page.enter("#steps", "redd:1s")
    page.wait_for("#error", "redd", "colour")
    page.enter("#priority", "1.5")
    page.press("Set")
    page.wait_for("#error", "Priority")
    assert layers(ledd, "matrix") == []


def test_copy_puts_the_line_on_the_clipboard(page):
    page.choose("panel")
    page.enter("#text", "two  spaces")
    page.click("#show")
    page.click("#copy")
    page.enter("#layer", "")
    page.find("#layer").send_keys("\ue009v")  # Ctrl+V
    assert page.find("#layer").get_property("value") == "ledctl text panel 'two  spaces'"

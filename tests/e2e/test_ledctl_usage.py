"""ledctl's help, its answers to bad input, the ways to reach a daemon, and bash completion."""

import json
import re
import shlex
import subprocess

import pytest

from harness import BUS_CONFIG, LEDCTL, SOURCE, wait_until, with_ssh

COMMANDS = """list status get watch test reload set fade blink breathe pattern text scroll draw
              bar chase rainbow clock clear cancel play stop brightness dim chip
              stream help""".split()


def assert_one_sentence(result, part):
    assert result.stdout == ""
    assert re.fullmatch(r"ledctl: [^\x00-\x1f]+\n", result.stderr)
    assert part in result.stderr


def test_help_and_version_need_no_daemon(bus):
    overview = bus.ledctl("--help").stdout
    assert bus.ledctl(status=2).stderr == overview
    for command in COMMANDS:
        assert f"\n  {command} " in overview
        text = bus.ledctl(command, "--help").stdout
        assert text == bus.ledctl("help", command).stdout
        assert f"Examples:\n  ledctl {command}" in text
        assert max(map(len, (overview + text).splitlines())) <= 80
    version = json.loads(bus.ledctl("--json", "--version").stdout)["version"]
    assert bus.ledctl("--version").stdout == f"ledctl {version}\n"


def test_the_examples_in_the_help_are_right_usage(bus):
    for command in COMMANDS:
        for example in bus.ledctl("help", command).stdout.split("Examples:\n")[1].splitlines():
            result = bus.ledctl(*shlex.split(example)[1:], input="", status=None)
            assert result.returncode in (0, 1), example


def test_the_help_of_an_effect_lists_the_options_that_it_takes(bus):
    for effect in "set fade blink breathe pattern text scroll draw".split():
        text = bus.ledctl("help", effect).stdout
        assert "--level" in text
        assert ("--phase" in text) == (effect in ("blink", "breathe", "pattern"))


def test_a_unit_may_be_a_word_of_its_own(ledd):
    for line in ["breathe --for 2 h status blue 3 s", "text --for=2 h panel 5 --level 50 %",
                 "brightness panel 20 %", "chip rgb current 5 mA", "watch status --for 10 ms"]:
        ledd.ledctl(*line.split())
    assert "breathe #0000ff 3s" in ledd.ledctl("status", "status").stdout
    assert 'text "5"' in ledd.ledctl("status", "panel").stdout
    assert ledd.get("Brightness", output="panel") == 0.2
    assert ledd.ledctl("chip", "rgb", "current").stdout == "5mA\n"


def test_the_manual_has_every_fault_of_the_simulation(start):
    manual = (SOURCE / "docs/ledctl.md").read_text()
    chips = {"lv5223gr": ", i2c: 1", "lv5230lg": ", i2c: 1", "stled524": ", spi: 0.0",
             "max7219": ", spi: 0.1", "kernel": ""}
    ledd = start("chips:\n" + "".join(f"  {c}: {{type: {c}{bus}}}\n" for c, bus in chips.items()))
    for chip in chips:
        refusal = ledd.ledctl("chip", chip, "--inject", "gremlins", status=1).stderr
        for fault in re.search(r"it has (.*)\)", refusal)[1].split(", "):
            assert f"`{fault}`" in manual


def test_the_manual_has_every_command_and_option(bus):
    manual = (SOURCE / "docs/ledctl.md").read_text()
    for command in COMMANDS:
        for word in [command] + bus.ledctl("complete", "options", command).stdout.split():
            assert re.search(f"[` ]{word}[` ]", manual), word


@pytest.mark.parametrize("line, part", [
    ("blnik status", 'did you mean "blink"?'),
    ("--jsno list", 'did you mean "--json"?'),
    ("--json=yes list", "takes no value"),
    ("list --host", "--host needs HOST"),
    ("--host board list", "different buses"),
    ("list all", "one word too many"),
    ("set", "needs a name"),
    ("set --hold", "needs a name"),
    ("set status", "starts with # needs quotes"),
    ("set status oragne", 'did you mean "orange"?'),
    ("set status '\x1b[2J'", "\\x1b[2J"),
    ("set status red --priorty 1", 'did you mean "--priority"?'),
    ("fade status red 2", "needs a unit"),
    ("scroll panel two words", "in quotes"),
    ("scroll panel caf\udce9", "not valid UTF-8"),
    ("scroll panel " + "x" * 4097, "the limit is 4096"),
    ("clear status --layer a --all", "choose one"),
    ("clear status --layer ''", "--layer needs"),
    ("clear status --al", 'did you mean "--all"?'),
    ("play low-battery --speed 2", "not for a whole scene"),
    ("set status red --phase 25%", "--phase is for blink, breathe and pattern"),
    ("blink status 200ms", "the colour comes first"),
    ("clear status alarm", "clear takes NAME [--layer LAYER] [--all]"),
    ("chip rgb reset", 'did you mean "--reset"?'),
    ("brightness 1.5", "0.0 to 1.0"),
    ("brightness 1", "write 100% or 1%"),
    ("brightness panel 1", "write 100% or 1%"),
    ("brightness 256", "not a brightness"),
    ("brightness panel red", "not a brightness"),
    ("brightness panel dim", "not a brightness"),
    ("chip rgb current --reset", "choose one"),
    ("chip rgb --inject absent=x", "not a whole number"),
    ("watch --for 3", "needs a unit"),
    ("test --step fast", "not a time"),
    ("help nothing", "unknown command"),
], ids=lambda text: ascii(text[:30]))
def test_wrong_usage_exits_2_without_asking_the_daemon(bus, line, part):
    assert_one_sentence(bus.ledctl(*shlex.split(line), status=2), part)


def test_what_the_board_lacks_exits_1_and_changes_nothing(ledd):
    outputs = '"status"? (known: alarm, power, status, all, panel, icon, ticker'
    cases = [(f"{verb} stauts", outputs) for verb in
             ("blink", "get", "watch", "clear", "status", "test", "brightness")]
    cases += [
        ("set Status red", outputs),
        ("brightness red", 'unknown output "red"'),
        ("chip rgb current red=5mA", "{red: 5mA}"),
        ("set ../chip/rgb red", "unknown output"),
        ("text status hi", "is a light, and only a display shows text and pictures (displays: pa"),
        ("scroll status -", "is a light"),
        ("draw status -", "is a light"),
        ("scroll pannel hi", 'unknown display "pannel"; did you mean "panel"?'),
        ("text panel hi --font gothic", "gothic"),
        ("play low-batery", "low-battery"),
        ("stop low-batery", "low-battery"),
        ("play caf\udce9", "UTF-8"),
        ("chip rbg", 'unknown chip "rbg"; did you mean "rgb"?'),
        ("chip rbg --reset", 'unknown chip "rbg"'),
        ("chip rgb curent", 'did you mean "current"?'),
        ("chip rgb current 9A", "mA"),
        ("chip rgb --inject gremlins", "absent"),
        ("get panel --png /", "cannot write"),
    ]
    before = ledd.ledctl("status").stdout
    for line, part in cases:
        assert_one_sentence(ledd.ledctl(*shlex.split(line), status=1, input=""), part)
    assert ledd.ledctl("status").stdout == before


@pytest.mark.parametrize("line", ["list", "set status red", "blink status --wait", "watch"])
def test_no_daemon_says_how_to_start_one(bus, line):
    assert_one_sentence(bus.ledctl("--json", *line.split(), status=1), "start it with: ledd --user")
    on_system = {**bus.env, "DBUS_SYSTEM_BUS_ADDRESS": bus.address}
    assert_one_sentence(bus.run(LEDCTL, *line.split(), status=1, env=on_system), "systemctl start")


def test_no_bus_says_so(bus):
    assert_one_sentence(bus.run(LEDCTL, "list", status=1), "cannot reach the system bus")


def test_an_empty_board_says_how_to_write_one(start):
    ledd = start("")
    advice = ledd.ledctl("list").stdout
    assert str(ledd.board) in advice and "/ledd/examples" in advice
    assert json.loads(ledd.ledctl("--json", "list").stdout)["outputs"] == []
    assert_one_sentence(ledd.ledctl("set", "status", "red", status=1), "the board is empty")


def test_a_refused_user_is_told_which_group_to_join(ledd, bus):
    rule = '<deny send_destination="org.ledd1" send_interface="org.ledd1.Output"/></policy>'
    (bus.folder / "bus.conf").write_text(
        BUS_CONFIG.format(address="unchanged").replace("</policy>", rule))
    bus.connection.call_blocking("org.freedesktop.DBus", "/", "org.freedesktop.DBus",
                                 "ReloadConfig", "", ())
    assert_one_sentence(ledd.ledctl("set", "status", "red", status=1), "usermod -aG leds")


def test_output_that_cannot_be_written_is_a_failure(ledd):
    with open("/dev/full", "w") as full:
        process = ledd.spawn_ledctl("list", stdout=full, stderr=subprocess.PIPE, text=True)
    assert "cannot write" in process.communicate()[1] and process.returncode == 1


def test_host_goes_through_ssh_to_the_bridge(ledd, bus):
    words = bus.folder / "ssh-words"
    env = with_ssh(bus, f'echo "$@" > {words}; exec systemd-stdio-bridge -p {bus.address}')
    bus.run(LEDCTL, "--host", "pi@board.invalid", "fade", "status", "red", "9ms", "--wait", env=env)
    assert words.read_text().split()[-2:] == ["pi@board.invalid", "systemd-stdio-bridge"]
    wait_until(lambda: ledd.observe("status") == [255, 0, 0])


def test_a_host_that_cannot_be_reached_is_named(bus):
    result = bus.run(LEDCTL, "-H", "board.invalid", "list", status=1, env=with_ssh(bus, "exit 255"))
    assert_one_sentence(result, "system bus of board.invalid")


def complete(bus, *words):
    script = ('. "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _ledctl; '
              'printf "%s\\n" "${COMPREPLY[@]}"')
    return bus.run("bash", "-c", script, "bash", SOURCE / "client/ledctl/ledctl.bash", LEDCTL,
                   "--user", *words).stdout.split()


def test_bash_completes_commands_options_names_and_colours(ledd, bus):
    ledd.ledctl("set", "status", "red", "--layer", "$(date)")
    ledd.ledctl("dim", "50%", "--layer", "night")
    for words, expected in [
        (["br"], ["breathe", "brightness"]),
        (["set", "p"], ["power", "panel"]),
        (["scroll", "--speed", "=", "5", "p"], ["panel"]),
        (["set", "--for", "1s", "status", "oran"], ["orange", "orangered"]),
        (["pattern", "status", "red", ":", "1s", "bluev"], ["blueviolet:"]),
        (["blink", "--exact", "--wait", "--json", "pan"], ["panel"]),
        (["blink", "--restart", "--queue", "pan"], ["panel"]),
        (["scroll", "panel", "--res"], ["--restart"]),
        (["cancel", ""], ["1", "2"]),
        (["dim", "20%", "--layer", ""], ["night"]),
        (["draw", "--dither", "pa"], ["panel"]),
        (["clock", "--blink-colon", "p"], ["panel"]),
        (["chase", "p"], ["panel"]),
        (["rainbow", "p"], ["power", "panel"]),
        (["bar", "panel", "50%", "limeg"], ["limegreen"]),
        (["bar", "panel", "--co"], ["--color"]),
        (["text", "panel", "--color", "limeg"], ["limegreen"]),
        (["watch", "status", "ic"], ["icon"]),
        (["play", ""], ["low-battery"]),
        (["chip", ""], ["front", "rgb"]),
        (["chip", "rgb", "cur"], ["current"]),
        (["clear", "status", "--a"], ["--all"]),
        (["scroll", "panel", "--direction", "="], ["left", "right", "up", "down"]),
        (["clear", "status", "--layer", ""], ["\\$\\(date\\)"]),
    ]:
        assert complete(bus, *words) == expected

"""What a rule does with its value: tests, actions, reloads, and a ledd that comes and goes."""

import itertools
import signal
import time

from harness import LEDD, PATIENCE, wait_until
from rules_harness import BLUE, BOARD, DARK, LEDD_RULES, LIME, RED

SWITCH = "switch: {when: {file: DIR/switch, is: on}, show: {status: set red}}\n"


def test_show_and_else_take_turns_in_a_layer_that_status_traces_to_the_rule(follow):
    rules = follow("flag: {when: {file: DIR/flag}, show: {status: set lime},"
                   " else: {status: set red, wan: set blue}, priority: 7}")
    rules.wait_light("status", RED)
    rules.wait_light("wan", BLUE)
    (rules.folder / "flag").touch()
    rules.wait_light("status", LIME)
    rules.wait_light("wan", DARK)
    assert [(layer["name"], layer["priority"], layer["hold"])
            for layer in rules.layers("status")] == [("rule-flag", 7, True)]
    assert "held by the rule flag" in rules.ledd.ledctl("status", "status").stdout
    assert rules.printed() == [{"name": "flag", "when": f"file {rules.folder}/flag", "value": "",
                                "reason": "", "holds": True}]
    rules.close()
    rules.wait_light("status", DARK)


def test_a_scene_keeps_its_priority_and_a_dim_spares_what_is_above_it(follow):
    rules = follow("""
        broken: {when: {file: DIR/broken}, play: fault}
        night: {when: {file: DIR/night}, dim: $value%, priority: 10}
    """)
    rules.ledd.ledctl("set", "wan", "red")
    rules.write("night", 0)
    wait_until(lambda: rules.ledd.observe("wan") == DARK)
    rules.write("broken", "")
    assert rules.wait_effect("wan", "set #800080")["priority"] == 40
    wait_until(lambda: rules.ledd.observe("wan")[2] > 100)
    (rules.folder / "broken").unlink()
    (rules.folder / "night").unlink()
    wait_until(lambda: rules.ledd.observe("wan") == RED)


def test_a_limit_is_strict_and_gives_way_by_the_hysteresis(follow):
    rules = follow("""
        hot:
          when: {file: DIR/temp, scale: 0.001, above: 80, hysteresis: 5, decimals: 3}
          show: {sign: text "$value°C"}
        mild: {when: {file: DIR/temp, scale: 0.001, above: -1, below: 80}, show: {wan: set red}}
    """)
    for millidegrees, hot, mild in [(80000, False, False), (80001, True, False),
                                    (75001, True, True), (75000, False, True),
                                    (79999, False, True), (-1000, False, False)]:
        rules.write("temp", millidegrees)
        rules.wait("hot", value=f"{millidegrees / 1000:.3f}", holds=hot)
        rules.wait("mild", holds=mild)
    for millidegrees, rounded in [(20500, "21"), (-400, "0"), (21499, "21")]:
        rules.write("temp", millidegrees)
        rules.wait("mild", value=rounded)
    rules.write("temp", 85250)
    rules.wait_effect("sign", 'text "85.250°C"')


def test_a_list_holds_when_all_do_and_its_value_is_the_first(follow):
    rules = follow("""
        both:
          when: [{file: DIR/a, is: [x, y]}, {file: DIR/b, is-not: [missing, z]}]
          show: {sign: text $value$$}
    """)
    rules.write("a", "y")
    rules.wait("both", value="y", holds=False)
    rules.write("b", "w")
    rules.wait_effect("sign", 'text "y$"')
    rules.write("b", "z")
    rules.wait("both", holds=False)


def test_for_waits_without_a_break_and_lets_go_at_once(follow):
    rules = follow("""
        soon: {when: {file: DIR/flag, for: 500ms}, show: {status: set red}}
        late: {when: {file: DIR/flag, for: 1h}, show: {wan: set red}}
    """)
    for _ in range(2):
        began = time.monotonic()
        rules.write("flag", 1)
        rules.wait_light("status", RED)
        assert time.monotonic() - began >= 0.5
        assert not rules.state("late")["holds"]
        (rules.folder / "flag").unlink()
        rules.wait_light("status", DARK)


def test_changes_holds_while_a_counter_moves(follow):
    rules = follow("""
        polled: {when: {file: DIR/count, changes: true, every: 300ms}, show: {status: set red}}
        told: {when: {file: DIR/count, changes: true}, show: {wan: set red}}
    """)
    rules.wait("polled", value="missing", holds=False)
    rules.wait("told", value="missing", holds=False)
    wait_until(lambda: rules.write("count", time.monotonic_ns())
               or rules.ledd.snapshot("status") == rules.ledd.snapshot("wan") == RED)
    rules.wait_light("status", DARK)
    rules.wait_light("wan", DARK)


def test_a_change_lasts_until_the_next_poll_whatever_else_makes_it_look(follow):
    rules = follow("""
        busy: {when: {file: DIR/count, changes: true, every: 1h}, show: {status: set red}}
        later: {when: {file: DIR/count, for: 500ms}, show: {wan: set red}}
    """)
    rules.wait("busy", value="missing", holds=False)
    rules.write("count", 1)
    rules.wait_light("status", RED)
    (rules.folder / "count").touch()
    rules.wait_light("wan", RED)
    assert rules.state("busy")["holds"]


def test_a_value_stays_one_argument_and_text(follow):
    rules = follow("""
        say: {when: {file: DIR/words}, show: {sign: text $value}}
        tint: {when: {file: DIR/color}, show: {status: blink $value}}
        time: {when: {file: DIR/format}, show: {gauge: clock $value}}
    """)
    for words in ["--priority=99", "a --layer b", "$value $$ 'x", "%s%n"]:
        rules.write("words", words)
        layer = rules.wait_effect("sign", f'text "{words}"')
        assert (layer["name"], layer["priority"]) == ("rule-say", 0)
    rules.write("words", "\x1b[2J")
    rules.wait("say", value="\\x1b[2J")
    assert "\x1b" not in rules.ledd.ledctl("rules").stdout
    rules.write("color", "--count=1")
    rules.wait_reason("tint", "--count=1")
    assert not rules.state("tint")["holds"] and not rules.layers("status")
    rules.write("format", "5%H")
    rules.wait_effect("gauge", 'clock "5%%H"')


def test_a_bar_stops_at_its_ends(follow):
    rules = follow("battery: {when: {file: DIR/charge}, show: {gauge: bar $value% red}}")
    for charge, lit in [(30, 3), (104, 10), (-2, 0)]:
        rules.write("charge", charge)
        rules.wait_light("gauge", RED * lit + DARK * (10 - lit))


def test_a_bad_value_does_not_hold_and_logs_one_line(follow):
    rules = follow("hot: {when: {file: DIR/temp, above: 80, every: 50ms},"
                   " show: {status: set red}, else: {status: set blue}}")
    rules.wait("hot", reason="the file is missing")
    for value, reason in [("warm", '"warm" is not a number'), ("nan", "not a number"),
                          (b"9\xff\n", "not valid UTF-8"), ("9" * 1025, "limit is 1024 bytes")]:
        rules.write("temp", 90)
        rules.wait_light("status", RED)
        rules.write("temp", value)
        rules.wait_reason("hot", reason)
        rules.wait_light("status", BLUE)
        assert reason in rules.ledd.ledctl("rules").stdout
    assert rules.log().count('rule "hot": ') == 5
    rules.write("temp", 90)
    rules.wait("hot", holds=True, reason="")
    rules.write("temp", "again")
    rules.wait("hot", holds=False)
    assert rules.log().count('rule "hot": ') == 5


def test_a_flapping_value_gives_at_most_ten_requests_a_second_and_the_last_one_shows(follow):
    rules = follow("say: {when: {file: DIR/n}, show: {sign: text $value}}")
    began = time.monotonic()
    for n in range(1000):
        rules.write("n", n)
        time.sleep(0.001)
    layer = rules.wait_effect("sign", 'text "999"')
    assert layer["id"] <= 10 * (time.monotonic() - began) + 1


def test_a_rule_lets_go_while_others_flap_faster_than_ledd_answers(follow):
    flapping = ", ".join(f"{output}: blink red $valuems"
                         for output in ["status", "wan", "gauge", "sign"])
    rules = follow(SWITCH + "".join(f"r{n}: {{when: {{file: DIR/n}}, show: {{{flapping}}}}}\n"
                                    for n in range(60)))
    periods = itertools.count(100)

    def flap_until(condition):
        wait_until(lambda: rules.write("n", next(periods)) or condition())

    rules.write("switch", "on")
    rules.wait_light("status", RED)
    flap_until(lambda: len(rules.layers("sign")) == 60)
    rules.write("switch", "off")
    flap_until(lambda: "rule-switch" not in [layer["name"] for layer in rules.layers("status")])


def test_an_unchanged_result_sends_nothing_and_a_count_runs_once(follow):
    rules = follow("""
        hot:
          when: {file: DIR/t, above: 80}
          show: {status: blink red, wan: blink red 1ms --count 1}
        say: {when: {file: DIR/t}, show: {sign: text $value}}
    """)
    rules.write("t", 81)
    first = rules.wait_effect("status", "blink #ff0000 500ms 500ms")["id"]
    before = rules.wait_effect("sign", 'text "81"')["id"]
    rules.write("t", 82)
    assert rules.wait_effect("sign", 'text "82"')["id"] == max(first + 1, before) + 1
    assert rules.layers("status")[0]["id"] == first


def test_a_reload_changes_only_what_was_edited(follow):
    edited = "edited: {when: {file: DIR/switch}, show: {wan: set %s}}\n"
    rules = follow(SWITCH + edited % "red" + "gone: {when: {file: DIR/switch}, dim: 50%}")
    rules.write("switch", "on")
    kept = rules.wait_effect("status", "set #ff0000")["id"]
    rules.wait_light("wan", RED)
    rules.reload("new: {when: {link: lo}, else: {sign: text a}, show: {sign: text a}}\n"
                 + edited % "blue" + SWITCH)
    rules.wait_light("wan", BLUE)
    rules.wait_effect("sign", 'text "a"')
    wait_until(lambda: not rules.ledd.get("Dims"))
    assert rules.layers("status")[0]["id"] == kept
    assert [rule["name"] for rule in rules.printed()] == ["new", "edited", "switch"]


def test_a_reload_brings_back_what_it_ended_and_plays_an_edited_scene(follow):
    text = "always: {when: {file: /}, show: {gauge: set red}, play: fault}"
    rules = follow(text)
    rules.wait_light("gauge", RED * 10)
    rules.ledd.board.write_text(rules.board_with(text).replace("pixels: 10", "pixels: 4")
                                .replace("set purple", "set blue"))
    rules.ledd.ledctl("reload")
    rules.wait_light("gauge", RED * 4)
    rules.wait_light("wan", BLUE)


def test_a_file_with_mistakes_leaves_the_rules_running(follow):
    rules = follow(SWITCH)
    rules.ledd.board.write_text(rules.board_with(SWITCH.replace("is:", "iss:")))
    assert 'rule "switch": unknown key "iss"' in rules.ledd.ledctl("reload", status=1).stderr
    rules.process.send_signal(signal.SIGHUP)
    wait_until(lambda: "board.yaml:14:" in rules.log() and "not reloaded" in rules.log())
    rules.write("switch", "on")
    rules.wait_light("status", RED)


def test_the_rules_outlive_ledd_and_show_what_holds_when_it_returns(follow, start):
    rules = follow(SWITCH + "other: {when: {file: DIR/other}, show: {wan: set blue}}")
    rules.write("switch", "on")
    rules.wait_light("status", RED)
    rules.ledd.stop(signal.SIGKILL)
    rules.write("other", 1)
    rules.wait("other", holds=True)
    rules.ledd = start(rules.ledd.board)
    rules.wait_light("status", RED)
    rules.wait_light("wan", BLUE)


def test_a_frozen_ledd_holds_up_no_rule_and_gets_only_the_latest(follow):
    rules = follow("say: {when: {file: DIR/n}, show: {sign: text $value}}")
    rules.wait("say", value="missing")
    rules.ledd.process.send_signal(signal.SIGSTOP)
    for n in range(5):
        rules.write("n", n)
        rules.wait("say", value=str(n), holds=True)
    (rules.folder / "n").unlink()
    rules.wait("say", holds=False)
    rules.ledd.process.send_signal(signal.SIGCONT)
    assert rules.ledd.finished(1) == "cancelled"
    assert not rules.layers("sign")


def test_a_refusal_of_ledd_is_the_rules_reason(follow):
    rules = follow(SWITCH)
    for n in range(64):
        rules.ledd.call("Output.Set", "sa{sv}", "blue", {"layer": str(n)}, output="status")
    rules.write("switch", "on")
    rules.wait_reason("switch", "64")
    rules.ledd.ledctl("clear", "status", "--all")
    rules.ledd.ledctl("reload")
    rules.wait_light("status", RED)
    rules.wait("switch", reason="")


def test_without_rules_it_leaves(follow, bus):
    rules = follow(SWITCH)
    rules.reload("")
    assert rules.process.wait(PATIENCE) == 0
    assert "has no rules" in bus.run(LEDD_RULES, "--user", "--config", rules.ledd.board).stderr
    assert "has no rules" in rules.ledd.ledctl("rules").stdout
    assert rules.printed() == []
    rules.reload(SWITCH)
    assert "nothing runs them" in rules.ledd.ledctl("rules", status=1).stderr


def test_both_programs_refuse_a_mistake_at_its_line_and_column(bus):
    board = bus.folder / "board.yaml"
    board.write_text(BOARD + "  a: {when: {link: eth0}, show: {wam: set red}}\n")
    for command in [LEDD, "--check"], [LEDD_RULES, "--user"]:
        assert 'board.yaml:14:34: rule "a": unknown light or display "wam"; did you mean "wan"?' \
            in bus.run(*command, "--config", board, status=1).stderr

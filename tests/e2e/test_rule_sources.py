"""The sources of rules. Real links, a real systemd and steps of the clock are in tests/kernel."""

import fcntl
import os
import shutil
import signal
import time

import dbus
import pytest

from harness import wait_until
from rules_harness import BLUE, DARK, LIME, RED, Service

SAY = "say: {when: {file: DIR/%s}, show: {sign: text $value}}\n"
CHARGE = "property: org.example.Power /battery org.example.Battery Charge"
SYSTEMD, MANAGER_PATH = "org.freedesktop.systemd1", "/org/freedesktop/systemd1"
APP_PATH = MANAGER_PATH + "/unit/app_2eservice"


def test_a_file_is_followed_through_folders_that_come_move_and_go(follow):
    rules = follow(SAY % "a/b/c/file")
    deep = rules.folder / "a/b/c"
    for round_number, remove in enumerate([lambda: shutil.rmtree(rules.folder / "a"),
                                           lambda: deep.parent.rename(rules.folder / "moved"),
                                           (deep / "file").unlink]):
        rules.wait("say", value="missing", holds=False)
        deep.mkdir(parents=True)
        (deep / "file").write_text("written\n")
        rules.wait("say", value="written", holds=True)
        with (deep / "file").open():
            rules.write("a/b/c/file", round_number)
            rules.wait("say", value=str(round_number))
        remove()
    rules.wait("say", value="missing", holds=False)


def test_a_folder_is_seen_to_go_while_somebody_has_it_open(follow):
    rules = follow(SAY % "run/file")
    (rules.folder / "run").mkdir()
    rules.write("run/file", "first")
    rules.wait("say", value="first")
    with (rules.folder / "run/file").open():
        (rules.folder / "run/file").unlink()
        rules.wait("say", value="missing")
        rules.wait_quiet()
        (rules.folder / "run").rmdir()
        (rules.folder / "run").mkdir()
        rules.write("run/file", "second")
        rules.wait("say", value="second")


def test_a_link_is_followed_to_its_target_and_to_a_new_one(follow):
    rules = follow(SAY % "link")
    (rules.folder / "link").symlink_to("../watched/one")
    rules.wait("say", value="missing")
    rules.write("one", 1)
    rules.wait("say", value="1")
    rules.write("two", 2)
    (rules.folder / "next").symlink_to(rules.folder / "two")
    (rules.folder / "next").replace(rules.folder / "link")
    rules.wait("say", value="2")
    (rules.folder / "link").unlink()
    (rules.folder / "link").symlink_to("link")
    rules.wait_reason("say", "Too many levels of symbolic links")


def test_the_value_is_the_first_line_however_the_file_was_saved(follow):
    rules = follow(SAY % "file")
    for content, value in [(b"  a b \t\r\nsecond\r\n", "a b"), (b"\xef\xbb\xbfmark", "mark"),
                           (b"", ""), (b"tree\0", "tree"), (b"x" * 1024 + b"\n\xff", "x" * 1024)]:
        rules.write("file", content)
        rules.wait("say", value=value, holds=True)
    os.mkfifo(rules.folder / "pipe")
    (rules.folder / "pipe").replace(rules.folder / "file")
    rules.wait("say", value="", holds=True)


def test_a_file_is_not_empty_while_it_is_being_rewritten(follow):
    rules = follow(SAY % "file")
    rules.write("file", "same")
    rules.wait_effect("sign", 'text "same"')

    def rewrite():
        """As `slow-command >FILE` in a loop. A stall may spoil a try, so there are several."""
        before = rules.wait_effect("sign", 'text "same"')["id"]
        for _ in range(20):
            with (rules.folder / "file").open("w") as file:
                time.sleep(0.03)
                file.write("same\n")
        return rules.wait_effect("sign", 'text "same"')["id"] == before
    wait_until(rewrite, "rewrites that leave the effect alone")
    (rules.folder / "file").write_text("")
    rules.wait_effect("sign", 'text ""')


def test_a_file_of_the_kernel_is_polled(follow):
    rules = follow("up: {when: {file: /proc/uptime, changes: true}, show: {status: set red}}")
    rules.wait_light("status", RED)


def test_a_read_that_blocks_holds_up_no_other_rule_and_no_stop(follow, bus):
    (bus.folder / "watched").mkdir()
    before = signal.signal(signal.SIGIO, signal.SIG_IGN)
    with (bus.folder / "watched/stuck").open("w") as stuck:
        fcntl.fcntl(stuck, fcntl.F_SETLEASE, fcntl.F_WRLCK)  # another's open() now waits
        rules = follow(SAY % "free" + "stuck: {when: {file: DIR/stuck}, else: {wan: set red}}")
        rules.write("free", "yes")
        rules.wait_effect("sign", 'text "yes"')
        rules.wait_reason("stuck", "has not returned")
        rules.wait_light("wan", RED)
        rules.close()
    signal.signal(signal.SIGIO, before)


def test_nothing_wakes_it_while_nothing_changes_not_even_a_neighbouring_file(follow, bus):
    Service(bus, "org.example.Power", {("/battery", "Charge"): 50})
    rules = follow(SAY % "file" + f"""\
battery: {{when: {{{CHARGE}}}, show: {{gauge: bar $value%}}}}
cable: {{when: {{link: none0}}, else: {{status: blink red}}}}
always: {{when: {{time: 00:00-24:00}}, dim: 50%}}
""")
    rules.wait("say", value="missing")
    rules.write("file", "here")
    rules.wait("say", holds=True)
    rules.wait("battery", holds=True)
    rules.wait("cable", value="missing")
    rules.wait_quiet(lambda: rules.write("neighbour", 1))


def test_a_span_of_time_is_in_the_local_zone(follow):
    # In this zone it is between 12:00 and 13:00, and will not be 14:00 before the test ends.
    rules = follow("""
        noon: {when: {time: "11:00-14:00"}, show: {status: set red}}
        night: {when: {time: "14:00-11:00"}, show: {wan: set red}, else: {wan: set blue}}
    """, env={"TZ": f"XXX{time.gmtime().tm_hour - 12}"})
    rules.wait_light("status", RED)
    rules.wait_light("wan", BLUE)
    assert [rule["value"] for rule in rules.printed()] == ["within", "outside"]


def test_a_property_is_followed_as_its_service_and_object_come_and_go(follow, bus):
    rules = follow(f"battery: {{when: {{{CHARGE}}}, show: {{gauge: bar $value% red}}}}")
    rules.wait("battery", value="missing", holds=False)
    power = Service(bus, "org.example.Power", {("/battery", "Charge"): 49.6})
    rules.wait_light("gauge", RED * 5 + DARK * 5)
    power.change("/battery", "org.example.Battery", "Charge", 20.0)
    rules.wait("battery", value="20")
    power.change("/battery", "org.example.Battery", "Charge", 30.0, invalidate=True)
    rules.wait("battery", value="30")

    del power.values["/battery", "Charge"]
    manager = "org.freedesktop.DBus.ObjectManager"
    power.emit("/", manager, "InterfacesRemoved", "oas", "/battery", ["org.example.Battery"])
    rules.wait("battery", value="missing")
    power.values["/battery", "Charge"] = 40.0
    power.emit("/", manager, "InterfacesAdded", "oa{sa{sv}}", "/battery", {})
    rules.wait("battery", value="40")
    power.connection.close()
    rules.wait_light("gauge", DARK * 10)


def test_every_basic_type_is_a_value_and_only_false_does_not_hold(follow, bus):
    power = Service(bus, "org.example.Power", {("/battery", "Charge"): "first"})
    rules = follow(f"any: {{when: {{{CHARGE}}}, show: {{status: set red}}}}")
    rules.wait("any", value="first")
    for value, text in [(dbus.Byte(200), "200"), (dbus.Int16(-3), "-3"), (False, "false"),
                        (dbus.UInt16(65535), "65535"), (dbus.Int32(0), "0"), (True, "true"),
                        (dbus.UInt32(2**32 - 1), "4294967295"), (dbus.ObjectPath("/a"), "/a"),
                        (dbus.Int64(-2**63), str(-2**63)),
                        (dbus.UInt64(2**64 - 1), str(2**64 - 1))]:
        power.change("/battery", "org.example.Battery", "Charge", value)
        rules.wait("any", value=text, holds=value is not False)
    power.change("/battery", "org.example.Battery", "Charge", ["a"])
    rules.wait("any", holds=False, reason="the property is no text, number or boolean")


def test_a_silent_property_is_polled_and_another_services_signal_is_not_taken(follow, bus):
    power = Service(bus, "org.example.Power", {("/battery", "Charge"): 1})
    other = Service(bus, "org.example.Other", {("/battery", "Charge"): 1})
    rules = follow(f"""
        told: {{when: {{{CHARGE}}}, dim: 50%}}
        polled: {{when: {{{CHARGE}, every: 50ms}}, dim: 50%}}
        other: {{when: {{{CHARGE.replace("Power", "Other")}}}, dim: 50%}}
    """)
    rules.wait("told", value="1")
    rules.wait("other", value="1")
    power.values["/battery", "Charge"] = 2
    rules.wait("polled", value="2")
    other.change("/battery", "org.example.Battery", "Charge", 3)
    rules.wait("other", value="3")
    assert rules.state("told")["value"] == "1"


@pytest.fixture
def systemd(bus):
    """A stand-in, in which every name is an alias of app.service."""
    return Service(bus, SYSTEMD,
                   {(MANAGER_PATH, "SystemState"): "initializing",
                    (APP_PATH, "ActiveState"): "inactive"},
                   {"LoadUnit": lambda name: [dbus.ObjectPath(APP_PATH)], "Subscribe": list})


def test_a_unit_is_followed_under_an_alias(follow, systemd):
    rules = follow("""
        runs: {when: {unit: alias}, show: {status: set lime}}
        broken: {when: {unit: app.service, is: failed}, show: {status: set red}}
    """)
    rules.wait("runs", value="inactive", when="unit alias.service")
    rules.wait("broken", value="inactive")
    for state, color in [("active", LIME), ("failed", RED), ("activating", DARK)]:
        systemd.change(APP_PATH, SYSTEMD + ".Unit", "ActiveState", state)
        rules.wait_light("status", color)


def test_the_shutdown_outlasts_it_even_if_sigterm_comes_first(follow, systemd):
    rules = follow("""
        boot: {when: {system: starting}, show: {status: set blue}}
        up: {when: {system: [running, degraded]}, show: {wan: set lime}}
        halt: {when: {system: stopping}, show: {status: set red}}
    """)
    rules.wait_light("status", BLUE)
    systemd.values[MANAGER_PATH, "SystemState"] = "running"
    systemd.emit(MANAGER_PATH, SYSTEMD + ".Manager", "StartupFinished", "t", 0)
    rules.wait_light("wan", LIME)
    systemd.values[MANAGER_PATH, "SystemState"] = "stopping"
    rules.process.terminate()
    wait_until(lambda: rules.process.poll() is not None)
    assert rules.process.returncode == 0
    rules.wait_light("wan", DARK)
    assert rules.ledd.snapshot("status") == RED


def test_without_systemd_the_rule_says_so(follow):
    follow("a: {when: {unit: app}, dim: 5%}").wait("a", reason="systemd is not on the bus")

"""Rules against the real systemd, links, mounts and clock, inside the sandbox of ledd-rules."""

import re
import time
from pathlib import Path

from harness import (BOARD, BOARD_FILE, SUITE, board, check, contains, crash, equal, exposure,
                     ledctl, run, set_hour, set_zone, systemctl, unit, use_board, wait_for)
from rules_harness import (EXAMPLES, STATUS, WAN, add_unit, router, rules_unit, wait_blinking,
                           wait_rule, wait_steady)


def ip(words):
    run(SUITE / "busybox", "ip", *words.split())


def use_rules(*rules):
    BOARD_FILE.write_text(router().split("\nrules:")[0] + "\nrules:\n  " + "\n  ".join(rules))
    systemctl("reload")


def wake_ups():
    status = Path(f"/proc/{rules_unit('MainPID')}/status").read_text()
    return int(re.search(r"\nvoluntary_ctxt_switches:\s+(\d+)", status)[1])


@check("on a board with no rules, ledd-rules does not stay; a reload that adds one starts it")
def _():
    use_board(router().split("\nrules:")[0])
    wait_for(lambda: (rules_unit("ActiveState"), rules_unit("Result")), ("inactive", "success"))
    contains(ledctl("rules"), "has no rules")
    use_rules("on: {when: {file: /}, show: {status: set blue}}")
    wait_steady(STATUS, "b")
    contains(ledctl("status", "status"), "held by the rule on")


@check("ledd-rules has its own user, and systemd-analyze security rates it 1.5 or better")
def _():
    equal(Path(f"/proc/{rules_unit('MainPID')}").owner(), "ledd-rules")
    equal(run("systemd-analyze", "verify", "--man=no", "ledd-rules.service"), "")
    assert exposure("ledd-rules.service") <= 1.5


@check("the user ledd-rules may show effects, but not control, reset, reload or clear")
def _():
    for command in "blink wan red --for 1ms", "dim 50% --for 1ms":
        ledctl(*command.split(), user="ledd-rules")
    for command in ("chip rgb current 5mA", "chip rgb --reset", "reload", "brightness 5%",
                    "clear wan"):
        contains(run("ledctl", *command.split(), user="ledd-rules", status=1), "only root")


@check("the rules outlive a crash and a stop of ledd, do not start it, and start with it")
def _():
    pid = rules_unit("MainPID")
    crash()
    wait_for(lambda: "rule-on" in ledctl("status", "status"))
    systemctl("stop")
    equal(rules_unit("MainPID"), pid)
    run("systemctl", "restart", "ledd-rules")
    wait_rule("on", holds=True)
    equal(unit("ActiveState"), "inactive")
    run("systemctl", "stop", "ledd-rules")
    systemctl("start")
    wait_steady(STATUS, "b")


@check("a unit is followed as it is installed, runs, fails, and over a new start of systemd")
def _():
    use_rules("app: {when: {unit: app}, show: {status: set lime}}",
              "broken: {when: {unit: other-name.service, is: failed}, show: {status: set red}}",
              "mounted: {when: {unit: mnt.mount}, show: {wan: set blue}}",
              "flag: {when: {file: /mnt/flag, is: up}, show: {wan: set red}, priority: 1}",
              "zone: {when: {property: org.freedesktop.timedate1 /org/freedesktop/timedate1"
              " org.freedesktop.timedate1 LocalRTC}, dim: 5%}",
              "night: {when: {time: 22:00-07:00}, show: {lan: set on}}",
              "cable: {when: {link: eth0}, dim: 5%}",
              "up: {when: {system: running}, dim: 100%}")
    wait_rule("app", value="inactive")
    add_unit("app.service", "[Service]\nExecStart=/bin/sleep infinity\n"
                            "[Install]\nAlias=other-name.service\n")
    run("systemctl", "enable", "--now", "app")
    wait_steady(STATUS, "g")
    run("systemctl", "daemon-reexec")
    run("systemctl", "kill", "--signal=KILL", "app")
    wait_steady(STATUS, "r")
    run("systemctl", "reset-failed")
    wait_steady(STATUS, "")


@check("a mount is followed as a unit, and a file on it as it comes and goes")
def _():
    run("mount", "-t", "tmpfs", "none", "/mnt")
    wait_steady(WAN, "b")
    Path("/mnt/flag").write_text("up\n")
    wait_steady(WAN, "r")
    run("umount", "/mnt")
    wait_steady(WAN, "")


@check("a property starts no service, and is read once that runs")
def _():
    wait_rule("zone", value="missing")
    run("timedatectl", "show")
    wait_rule("zone", value="false", holds=False)
    run("systemctl", "stop", "systemd-timedated")
    wait_rule("zone", value="missing")


@check("a span of time follows a step of the clock and a new zone, and ends on time")
def _():
    set_zone(0)
    set_hour(23)
    wait_rule("night", holds=True)
    set_hour(18)
    wait_rule("night", holds=False)
    set_zone(5)
    wait_rule("night", holds=True)
    set_hour(2 - 5 / 3600)
    wait_rule("night", holds=False)
    set_zone(0)
    set_hour(12)


@check("with rules on units, the system, a link, a file, a property and the time, nothing wakes")
def _():
    def quiet():
        before = wake_ups()
        time.sleep(5)
        return wake_ups() == before
    wait_for(quiet)


@check("the router turns green, blinks while a unit has failed, and follows its cable")
def _():
    use_board(router())
    wait_steady(STATUS, "g")
    run("systemd-run", "--wait", "false", status=1)
    wait_blinking(STATUS, "r")
    run("systemctl", "reset-failed")
    wait_steady(STATUS, "g")

    wait_steady(WAN, "r")
    run("modprobe", "veth")
    ip("link add eth0 type veth")
    ip("link set eth0 up")
    wait_rule("online", value="down")
    ip("link set veth0 up")
    wait_blinking(WAN, "rg")
    ip("address add 169.254.7.7/16 dev eth0")
    ip("address add 2001:db8::7/64 dev eth0")
    wait_steady(WAN, "g")
    ip("link set veth0 down")
    wait_steady(WAN, "r")
    ip("link set veth0 up")


@check("the router is dim at night, but not its alarm")
def _():
    def wait_status(*steps):
        wait_for(lambda: board.light("rgb")[:3], [round(step / 256, 3) for step in steps])

    set_hour(23)
    wait_status(0, 2, 0)  # 255 * 0.1 ** 2.2 is 1.6
    run("systemd-run", "--wait", "false", status=1)
    wait_status(255, 0, 0)
    run("systemctl", "reset-failed")
    set_hour(12)
    wait_status(0, 255, 0)


@check("the headless Raspberry Pi scrolls its address, and says when it has none")
def _():
    def wait_top(effect):
        wait_for(lambda: ledctl("status", "sign").splitlines()[1], lambda line: effect in line)

    use_board((EXAMPLES / "headless-pi.yaml").read_text().replace("ACT", "white:status"))
    wait_top('scroll "2001:db8::7"')
    ip("address add 192.0.2.7/24 dev eth0")
    wait_top('scroll "192.0.2.7"')
    first = wait_for(lambda: board.light("chain"), any)
    wait_for(lambda: board.light("chain") != first)
    ip("link delete eth0")
    wait_top('scroll "No network"')
    use_board(BOARD)

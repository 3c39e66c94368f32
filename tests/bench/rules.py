"""Boards with rules: ten times as many, and a whole minute with nothing to do."""

import json
import math
import time
from collections import Counter
from collections.abc import Iterator

from bridges import Broker, wait_until
from lab import BUILD, Figure, Lab, Ledd, Program, board, sections
from limits import SAVE_TIME, tenfold

KEEP_ALIVE = 60  # seconds, by docs/mqtt.md


def following(ledd: Ledd) -> Program:
    """ledd-rules, for which the private bus is the system's too."""
    rules = Program(ledd.lab)
    rules.process = ledd.lab.spawn(
        [BUILD / "client/rules/ledd-rules", "--user", "--config", ledd.folder / "board.yaml"],
        {**ledd.env, "DBUS_SYSTEM_BUS_ADDRESS": ledd.env["DBUS_SESSION_BUS_ADDRESS"]}, rules.log)
    wait_until(lambda: "following" in rules.log.read_text())
    return rules


def file_rules(lab: Lab, factor: int) -> dict[str, float]:
    """Each rule has a file and a light of its own. The figures are of ledd and ledd-rules."""
    count = 24 * factor
    folder = lab.folder / "watched"
    folder.mkdir()
    ledd = Ledd(lab, board(rgb_chips=30) + sections(rules=[
        f"r{i}: {{when: {{file: {folder}/{i}, above: 5}}, show: {{l{i}: set red}}}}"
        for i in range(count)]))
    programs = [ledd, following(ledd)]
    time.sleep(0.2)
    started = sum(program.cpu() for program in programs)
    for i in range(count):
        (lab.folder / "new").write_text("9\n")
        (lab.folder / "new").replace(folder / str(i))
    time.sleep(SAVE_TIME)
    acted = sum(program.cpu() for program in programs) - started
    memory = sum(program.memory("RssAnon") for program in programs)
    assert ledd.ledctl("get", f"l{count - 1}").strip() == "#ff0000"
    return {"CPU to start": 1e3 * started, "CPU for each to act": 1e3 * acted, "memory": memory}


def scale(lab: Lab) -> Iterator[Figure]:
    return tenfold(file_rules, "240 rules", "24 rules")


def idle(lab: Lab) -> Iterator[Figure]:
    watched = lab.folder / "watched"
    watched.mkdir()
    (watched / "heat").write_text("47\n")
    night = "-".join(time.strftime("%H:%M", time.localtime(time.time() + 3600 * hours))
                     for hours in (1, 9))
    ledd = Ledd(lab, board(rgb_chips=1, modules=4) + sections(rules=[
        f"hot: {{when: {{file: {watched}/heat, above: 80}}, show: {{l0: blink red}}}}",
        "up: {when: {link: lo}, show: {l1: set green}, else: {l1: set red}}",
        "served: {when: {property: org.ledd1 /org/ledd1 org.ledd1.Manager Version}, "
        "show: {l2: set blue}}",
        f'night: {{when: {{time: "{night}"}}, dim: 5%}}']))
    ledd.ledctl("clock", "sign")
    programs = {"ledd": ledd, "ledd-rules": following(ledd),
                "ledd-mqtt": Broker(lab).bridge(ledd, "idle")}
    connected = time.time()
    time.sleep(1)
    states = json.loads(ledd.ledctl("--json", "rules"))["rules"]
    assert [rule["holds"] for rule in states] == [False, True, True, False], states
    time.sleep(2 * SAVE_TIME)

    causes: Counter[str] = Counter()
    counts = {name: program.wake_ups() for name, program in programs.items()}
    ledd.spi.take()
    while (now := time.time()) < connected + KEEP_ALIVE + 5:
        for name, program in programs.items():
            count = program.wake_ups()
            pings = name == "ledd-mqtt" and math.isclose(now - connected, KEEP_ALIVE, abs_tol=2)
            cause = "keep-alive" if pings else "clock" if time.time() % 60 < 1.5 else "other"
            causes[cause] += count - counts[name]
            counts[name] = count
        time.sleep(0.1)
    assert ledd.spi.take(), "the clock must have ticked"

    work = "An idle minute with 4 rules, the bridge and a clock"
    yield Figure(f"{work}: as the minute changes", causes["clock"], "wake-ups")
    yield Figure(f"{work}: for MQTT's keep-alive", causes["keep-alive"], "wake-ups")
    yield Figure(f"{work}: but for ticks and pings", causes["other"], "wake-ups",
                 verdict=("0", causes["other"] == 0))

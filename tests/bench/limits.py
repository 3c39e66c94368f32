"""A full bus, large boards, and boards with nothing to do."""

import json
import re
import time
from collections import Counter
from collections.abc import Callable, Iterator
from statistics import median

from lab import Figure, Lab, Ledd, board, medians, prose, sections
from nodes import I2C, SPI

BUS_HZ = 400_000
BUS_CHIPS = 32
# A start, a stop, and nine clocks each for the address, the register and 24 duties.
ROUND = BUS_CHIPS * (2 + 9 * 26) / BUS_HZ
SAVE_TIME = 0.6  # seconds until a change is in the state file
FADE = 3  # seconds; short enough for every duty to change in every round


def fade_all(ledd: Ledd) -> tuple[float, float, float]:
    """Frames a second, the slowest chip's share of the mean, and the age of the oldest duty."""
    ledd.ledctl("set", "all", "off")
    ledd.i2c.take()
    ledd.ledctl("fade", "all", "white", f"{FADE}s")
    time.sleep(FADE + 0.3)
    transfers = ledd.i2c.take()
    # The freshest duty of all tells when the fade began.
    starts = [t.time - FADE * t.data[-1] / 255 for t in transfers if t.data[-1] > 1]
    start = min(starts)
    steady = [t for t in transfers if 0.25 <= t.time - start < FADE - 0.25]
    counts = Counter(t.address for t in steady)
    assert sum(t.data[-1] == 255 for t in transfers) == BUS_CHIPS, "each chip must end on white"
    return (sum(len(t.data) - 1 for t in steady) / (24 * BUS_CHIPS) / (FADE - 0.5),
            min(counts[0x40 + i] for i in range(BUS_CHIPS)) * BUS_CHIPS / len(steady),
            max(starts) - start)


def full_bus(lab: Lab) -> Iterator[Figure]:
    ledd = Ledd(lab, board(BUS_CHIPS), STAND_IN_I2C_HZ=str(BUS_HZ))
    rate, share, age = medians(fade_all(ledd) for _ in range(3))
    work = f"{BUS_CHIPS} LV5236V fading at 400 kHz"
    yield Figure(f"{work}: frame rate", rate, "Hz", "the bus", 1 / ROUND,
                 verdict=("at least 0.95x", rate * ROUND >= 0.95))
    yield Figure(f"{work}: slowest chip's frame rate", share * rate, "Hz", "the mean", rate,
                 verdict=("at least 0.95x", share >= 0.95))
    yield Figure(f"{work}: backlog, as the oldest level sent", 1e3 * age, "ms",
                 "a frame of all chips", 1e3 * ROUND, 2)


def cpu_for(ledd: Ledd, work: Callable[[], object]) -> float:
    before = ledd.cpu()
    work()
    return 1e3 * (ledd.cpu() - before)


def outputs(lab: Lab, factor: int) -> dict[str, float]:
    ledd = Ledd(lab, board(rgb_chips=3 * factor))
    costs = {"CPU to start": 1e3 * ledd.cpu(),
             "CPU to set each": cpu_for(ledd, lambda: ledd.caller("fill", 24 * factor, 1))}
    ledd.ledctl("breathe", "all", "white", "2s")
    costs["CPU to breathe for 0.5 s"] = cpu_for(ledd, lambda: time.sleep(0.5))
    return {**costs, "memory": ledd.memory("RssAnon")}


def layers(lab: Lab, factor: int) -> dict[str, float]:
    def write_and_save() -> None:
        ledd.caller("fill", 24, 6 * factor)
        time.sleep(SAVE_TIME)

    ledd = Ledd(lab, board(rgb_chips=3))
    return {"CPU to write them": cpu_for(ledd, write_and_save), "memory": ledd.memory("RssAnon")}


def text(lab: Lab, factor: int) -> dict[str, float]:
    ledd = Ledd(lab, board(modules=4))
    return {"CPU to start a scroll":
            cpu_for(ledd, lambda: ledd.ledctl("scroll", "sign", prose(400 * factor))),
            "memory": ledd.memory("RssAnon")}


def pixels(lab: Lab, factor: int) -> dict[str, float]:
    ledd = Ledd(lab, sections(
        chips=[f"strip: {{type: apa102, spi: {SPI}, pixels: {300 * factor}, refresh: 24h}}"],
        displays=["edge: {chip: strip}"]))
    return {"CPU to start": 1e3 * ledd.cpu(),
            "CPU to start a rainbow": cpu_for(ledd, lambda: ledd.ledctl("rainbow", "edge")),
            "CPU for 0.5 s of it": cpu_for(ledd, lambda: time.sleep(0.5)),
            "memory": ledd.memory("RssAnon")}


def tenfold(measure: Callable[[Lab, int], dict[str, float]], large: str,
            usual: str) -> Iterator[Figure]:
    runs: dict[int, list[dict[str, float]]] = {1: [], 10: []}
    for factor in list(runs) * 7:
        with Lab() as fresh:
            fresh.use_one_core()
            runs[factor].append(measure(fresh, factor))
    for name in runs[1][0]:
        one, ten = (median(run[name] for run in results) for results in runs.values())
        yield Figure(f"{large}: {name}", ten, "MiB" if name == "memory" else "ms", usual, one, 11)


def scale(lab: Lab) -> Iterator[Figure]:
    yield from tenfold(outputs, "240 lights", "24 lights")
    yield from tenfold(layers, "60 layers on each of 24 lights", "6 layers")
    yield from tenfold(text, "4000 letters", "400 letters")
    yield from tenfold(pixels, "3000 APA102", "300 pixels")


RESTING_BOARD = sections(
    chips=[f"{name}: {{type: {name}, {bus}, refresh: 24h}}" for name, bus in (
        ("lv5236v", f"i2c: {I2C}"), ("lv5223gr", f"i2c: {I2C}"), ("lv5230lg", f"i2c: {I2C}"),
        ("ht16k33", f"i2c: {I2C}"), ("stled524", f"spi: {SPI}"))],
    lights=["status: {chip: lv5236v, red: R1, green: G1, blue: B1, default: set green}",
            "notify: {chip: lv5223gr, red: R1, green: G1, blue: B1}"],
    displays=["lid: {chip: lv5230lg}", "face: {chip: ht16k33}",
              "panel: {chip: stled524, default: text OK}"])
OFFLOADED = ("blink notify blue 262ms 786ms", "blink lid on 500ms", "blink face on 500ms",
             "breathe panel on 2184ms")


def rest(ledd: Ledd, work: str) -> Iterator[Figure]:
    seconds = 3
    time.sleep(2 * SAVE_TIME)
    ledd.i2c.take()
    ledd.spi.take()
    before = ledd.wake_ups()
    time.sleep(seconds)
    for count, unit in ((ledd.wake_ups() - before, "wake-ups"),
                        (sum(t.wire_bytes for t in ledd.i2c.take() + ledd.spi.take()), "bytes")):
        yield Figure(f"{work}, for {seconds} s", count, unit, verdict=("0", count == 0))


def idle(lab: Lab) -> Iterator[Figure]:
    ledd = Ledd(lab, RESTING_BOARD)
    yield from rest(ledd, "Five chips, idle")
    for effect in OFFLOADED:
        ledd.ledctl(*effect.split())
    status = ledd.ledctl("--json", "status")
    assert len(re.findall(r'"offloaded": ?true', status)) == len(OFFLOADED), status
    yield from rest(ledd, "Three blinks and a breath, offloaded")


def scroll_counts(ledd: Ledd, *options: str) -> tuple[int, int]:
    """The bytes and wake-ups of a long text's first 15 s."""
    def sent() -> int:
        return int(json.loads(ledd.ledctl("--json", "chip", "front"))["counters"]["bytes"])

    bytes_before = sent()
    ledd.ledctl("scroll", "panel", prose(400), *options)
    wake_ups_before = ledd.wake_ups()
    time.sleep(15)
    wake_ups = ledd.wake_ups() - wake_ups_before
    return sent() - bytes_before, wake_ups


def offloaded_scroll(lab: Lab) -> Iterator[Figure]:
    """On the model, because the end of each page has to be read."""
    counts = []
    for options in ((), ("--exact",)):
        ledd = Ledd(lab, sections(chips=[f"front: {{type: stled524, spi: {SPI}}}"],
                                  displays=["panel: {chip: front}"]), "--simulate")
        counts.append(scroll_counts(ledd, *options))
    targets = {"bytes": 0.1, "wake-ups": 0.33}
    for (unit, share), on_chip, exact in zip(targets.items(), counts[0], counts[1]):
        yield Figure("A scroll on an STLED524, offloaded", on_chip, unit, "exact", exact, share)

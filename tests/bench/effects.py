"""Effects in software on each kind of chip, beside a bare timer that writes as much as often."""

import signal
import time
from collections.abc import Iterator
from typing import NamedTuple

from frames import bare_timer, count_frames, frame_costs
from lab import Figure, Lab, Ledd, prose, sections
from nodes import I2C, PORT, SPI

SCROLL = ("scroll", "out", prose(1000), "--speed", "50")
BREATHE = ("breathe", "out", "white", "1s")


class Case(NamedTuple):
    work: str
    board: str
    effect: tuple[str, ...]


def chips(*keys: str) -> list[str]:
    return [f"c{i}: {{{own}, offload: never, refresh: 24h}}" for i, own in enumerate(keys)]


def light(keys: str) -> str:
    return sections(chips=chips(keys), lights=["out: {chip: c0, red: R1, green: G1, blue: B1}"])


def display(*keys: str, width: int = 0) -> str:
    """`width` is that of a tile."""
    tiles = ", ".join(f"{{chip: c{i}, x: {i * width}}}" for i in range(len(keys)))
    return sections(chips=chips(*keys), displays=[f"out: {{tiles: [{tiles}]}}"])


LV5230LG = f"type: lv5230lg, i2c: {I2C}"
STLED524 = f"type: stled524, spi: {SPI}"
STLED524_TILES = display(STLED524, f"type: stled524, spi: {PORT}.1", width=24)
LV5230LG_TILES = display(LV5230LG, f"type: lv5230lg, i2c: {PORT + 1}", width=17)
CHIPS = (
    *(Case(f"A breath on an {name.upper()}", light(f"type: {name}, i2c: {I2C}"), BREATHE)
      for name in ("lv5235v", "lv5236v", "lv5223gr")),
    Case("A breath on an LV5230LG", display(LV5230LG), BREATHE),
    Case("A scroll on an LV5230LG", display(LV5230LG), SCROLL),
    Case("A breath on an STLED524", display(STLED524), BREATHE),
    Case("A scroll on an STLED524", display(STLED524), SCROLL),
)
TILES = (
    Case("A breath on 2 STLED524 tiles", STLED524_TILES, BREATHE),
    Case("A scroll on 2 STLED524 tiles", STLED524_TILES, SCROLL),
    Case("A breath on 2 LV5230LG tiles, on 2 buses", LV5230LG_TILES, BREATHE),
    Case("A scroll on 2 LV5230LG tiles, on 2 buses", LV5230LG_TILES, SCROLL),
)
PIXELS = tuple(
    Case(f"{name} on {pixels} {kind.upper()}",
         display(f"type: {kind}, spi: {SPI}, pixels: {pixels}{fold}"), effect)
    for kind, pixels, width in (("apa102", 960, 120), ("ws2812", 300, 30))
    for name, fold, effect in (
        ("A rainbow", "", ("rainbow", "out")),
        ("A colour scroll", f", width: {width}, wiring: columns, serpentine: true",
         (*SCROLL, "--color", "orange"))))


def playing(lab: Lab, case: Case) -> Ledd:
    ledd = Ledd(lab, case.board)
    ledd.ledctl(*case.effect)
    return ledd


def compare(lab: Lab, cases: tuple[Case, ...], share: float) -> Iterator[Figure]:
    ledds = [playing(lab, case) for case in cases]
    time.sleep(2.5)  # until a text fills the widest display
    for ledd in ledds:
        ledd.take()
    time.sleep(2)
    samples = [ledd.take() for ledd in ledds]
    for ledd in ledds:
        ledd.process.send_signal(signal.SIGSTOP)

    for case, ledd, transfers in zip(cases, ledds, samples):
        frames = count_frames(transfers)
        timer = bare_timer(lab, (transfers[-1].time - transfers[0].time) / (frames - 1),
                           round(sum(t.wire_bytes for t in transfers) / frames))
        time.sleep(0.1)
        cost, bare = frame_costs([ledd, timer], rounds=7)
        yield Figure(f"{case.work}: CPU a frame", cost, "µs", "bare timer", bare, share)


def five_chips(lab: Lab) -> Iterator[Figure]:
    return compare(lab, CHIPS, 1.25)


def tiles(lab: Lab) -> Iterator[Figure]:
    return compare(lab, TILES, 1.25)


def pixels(lab: Lab) -> Iterator[Figure]:
    return compare(lab, PIXELS, 1.5)

"""Strips that are too long for 60 frames a second."""

import time
from collections.abc import Iterator
from statistics import median

from lab import Figure, Lab, Ledd, sections
from nodes import PORT, SPI

SECONDS = 5
# The keys, the name, and a frame's seconds on the wire by docs/chips/strips.md.
STRIPS = (
    ("type: ws2812, pixels: 1000", "1000 WS2812B", 8 * (12 * 1000 + 226) / 3e6),
    ("type: ws2812, pixels: 8192", "8192 WS2812B", 8 * (12 * 8192 + 226) / 3e6),
    ("type: sk9822, pixels: 8192, power-limit: 20A", "8192 SK9822 at their power limit",
     8 * (4 * 8192 + 8 + 512) / 4e6),
)


def rainbow(lab: Lab, keys: str) -> tuple[float, float]:
    """Frames a second, and seconds of CPU a frame."""
    ledd = Ledd(lab, sections(chips=[f"strip: {{{keys}, spi: {SPI}, refresh: 24h}}"],
                              displays=["edge: {chip: strip}"]), STAND_IN_SPI_WAITS="1")
    ledd.ledctl("rainbow", "edge")
    ledd.spi.take()
    cpu = ledd.cpu()
    time.sleep(SECONDS)
    cpu = ledd.cpu() - cpu
    frames = ledd.spi.take()
    return 1 / median(b.time - a.time for a, b in zip(frames, frames[1:])), cpu / len(frames)


def long_strip(lab: Lab) -> Iterator[Figure]:
    for keys, name, wire_time in STRIPS:
        with Lab() as fresh:
            rate, cpu = rainbow(fresh, keys)
        yield Figure(f"A rainbow on {name}: frame rate", rate, "Hz", "the wire", 1 / wire_time,
                     verdict=("at least 0.95x", rate * wire_time >= 0.95))
        yield Figure(f"A rainbow on {name}: CPU a frame", 1e6 * cpu, "µs")


def many_strips(lab: Lab) -> Iterator[Figure]:
    count, pixels = 16, 512
    wire_time = 8 * (12 * pixels + 226) / 3e6
    tiles = ", ".join(f"{{chip: s{i}, y: {i}}}" for i in range(count))
    ledd = Ledd(lab, sections(
        chips=[f"s{i}: {{type: ws2812, pixels: {pixels}, spi: {PORT + i}.0, refresh: 24h}}"
               for i in range(count)],
        displays=[f"wall: {{tiles: [{tiles}]}}"]), STAND_IN_SPI_WAITS="1")
    ledd.take()
    ledd.ledctl("rainbow", "wall")
    time.sleep(SECONDS)
    ledd.ledctl("set", "wall", "off")
    strips = [transfers for node in ledd.nodes.values() if (transfers := node.take())]
    frames = list(zip(*strips))
    rate = 1 / median(b[0].time - a[0].time for a, b in zip(frames, frames[1:]))
    # Each strip is a row of the same rainbow, so in one frame all get the same bytes.
    alike = sum(len({transfer.data for transfer in frame}) == 1 for frame in frames)
    spread = median(max(t.time for t in frame) - min(t.time for t in frame) for frame in frames)

    assert len(strips) == count
    work = f"A rainbow on {count} strips of {pixels} WS2812B, on {count} buses"
    yield Figure(f"{work}: frame rate", rate, "Hz", "the wire", 1 / wire_time,
                 verdict=("at least 0.95x", rate * wire_time >= 0.95))
    most = max(map(len, strips))
    yield Figure(f"{work}: the same on all strips", alike, "frames", "all", most,
                 verdict=("all", alike == most))
    yield Figure(f"{work}: from the first strip's start to the last's", 1e3 * spread, "ms",
                 "a frame", 1e3 * wire_time)

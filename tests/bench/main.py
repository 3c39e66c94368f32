"""Runs the named rows, or all, and prints one Markdown table. tools/bench starts it."""

import os
import platform
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import bits
import bridges
import calls
import delays
import effects
import frames
import limits
import rules
import stream
import strips
from lab import Figure, Lab

ROWS: dict[str, Callable[[Lab], Iterator[Figure]]] = {
    "scroll": frames.scroll,
    "chips": effects.five_chips,
    "tiles": effects.tiles,
    "pixels": effects.pixels,
    "stream": stream.stream,
    "bits": bits.bus_bits,
    "set": calls.set_call,
    "ledctl": calls.ledctl,
    "flood": frames.flood,
    "full-bus": limits.full_bus,
    "long-strip": strips.long_strip,
    "many-strips": strips.many_strips,
    "scale": limits.scale,
    "many-rules": rules.scale,
    "text-length": frames.text_length,
    "idle": limits.idle,
    "idle-minute": rules.idle,
    "offloaded-scroll": limits.offloaded_scroll,
    "delays": delays.delays,
    "refusals": delays.refusals,
    "mqtt-delay": bridges.delay,
    "mqtt-group": bridges.group,
}


def amount(value: float, unit: str) -> str:
    digits = 0 if value >= 100 or value == int(value) else 1 if value >= 10 else 2
    return f"{value:.{digits}f} {unit}"


def cells(figure: Figure) -> list[str]:
    reference = ratio = ""
    verdict = figure.verdict
    if figure.reference_value:
        quotient = figure.value / figure.reference_value
        reference = f"{figure.reference}: {amount(figure.reference_value, figure.unit)}"
        ratio = f"{quotient:.{3 if quotient < 1.1 else 2}f}x"
        if figure.at_most:
            verdict = (f"at most {figure.at_most:g}x", quotient <= figure.at_most)
    target, result = (verdict[0], "met" if verdict[1] else "**missed**") if verdict else ("", "")
    return [figure.work, amount(figure.value, figure.unit), reference, ratio, target, result]


def machine() -> str:
    models = re.findall(r"(?:model name|Model)\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (f"{os.cpu_count()} cores of {models[0] if models else platform.machine()}, "
            f"Linux {platform.release().split('-')[0]}, "
            f"{platform.freedesktop_os_release()['PRETTY_NAME']}")


def main(names: list[str]) -> int:
    if not set(names) <= set(ROWS):
        print(f"Usage: tools/bench [ROW...]\nRows: {' '.join(ROWS)}", file=sys.stderr)
        return 2
    print(f"Machine: {machine()}.\n")
    print("| Work | ledd | Reference | Ratio | Target | Result |\n|---|--:|--:|--:|---|---|")
    for name in names or ROWS:
        with Lab() as lab:
            for figure in ROWS[name](lab):
                print(f"| {' | '.join(cells(figure))} |", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""What a frame costs, and when it comes."""

import bisect
import signal
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median, quantiles

from lab import PROGRAMS, Figure, Lab, Ledd, Program, board, medians, prose
from nodes import PORT, SPI, Transfer

PERIOD = 0.02


def scrolling_ledd(lab: Lab, modules: int, length: int = 1000, rgb_chips: int = 0) -> Ledd:
    ledd = Ledd(lab, board(rgb_chips, modules))
    ledd.ledctl("scroll", "sign", prose(length), "--speed", "50")
    return ledd


def scrolling_luma(lab: Lab, modules: int) -> Program:
    return Program(lab).start(sys.executable, Path(__file__).with_name("luma_scroll.py"),
                              str(PORT), str(modules), prose(1000))


def bare_timer(lab: Lab, period: float = PERIOD, size: int = 64, *mode: str) -> Program:
    return Program(lab).start(PROGRAMS / "bare-timer", SPI, str(round(1e6 * period)), str(size),
                              *mode)


def count_frames(transfers: list[Transfer]) -> int:
    """Frames are at least 10 ms apart, and the transfers of one follow each other closely."""
    return 1 + sum(b.time - a.time > 0.005 for a, b in zip(transfers, transfers[1:]))


def frame_cost(program: Program, seconds: float) -> float:
    """Microseconds of CPU for each frame that was written."""
    program.take()
    before = program.cpu()
    time.sleep(seconds)
    used = program.cpu() - before
    return 1e6 * used / count_frames(program.take())


def frame_costs(programs: list[Program], rounds: int) -> list[float]:
    """The programs take short turns, so that all meet the same noise and none disturbs another."""
    costs: list[list[float]] = [[] for _ in programs]
    for program in programs:
        program.process.send_signal(signal.SIGSTOP)
    for _ in range(rounds):
        for program, samples in zip(programs, costs):
            program.process.send_signal(signal.SIGCONT)
            time.sleep(3 * PERIOD)
            samples.append(frame_cost(program, 25 * PERIOD))
            program.process.send_signal(signal.SIGSTOP)
    return [median(samples) for samples in costs]


def scroll(lab: Lab) -> Iterator[Figure]:
    sizes = {4: 0.5, 32: 0.25}
    ledds: list[Program] = [scrolling_ledd(lab, modules) for modules in sizes]
    lumas = [scrolling_luma(lab, modules) for modules in sizes]
    timers = [bare_timer(lab), bare_timer(lab, PERIOD, 64, "handover")]
    time.sleep(8 * max(sizes) * PERIOD + 1)  # until the text fills the longest chain
    *costs, bare, handover = frame_costs(ledds + lumas + timers, rounds=13)
    for i, (modules, share) in enumerate(sizes.items()):
        work = f"Scroll on {modules} MAX7219"
        yield Figure(f"{work}: CPU a frame", costs[i], "µs", "luma", costs[len(sizes) + i], share)
        yield Figure(f"{work}: CPU a frame", costs[i], "µs", "bare timer", bare, 1.5)
        yield Figure(f"{work}: resident memory", ledds[i].memory(), "MiB", "luma",
                     lumas[i].memory(), 0.24)
    yield Figure("For scale: the bare timer with its write on a second thread", handover, "µs",
                 "bare timer", bare)


def text_length(lab: Lab) -> Iterator[Figure]:
    lab.use_one_core()
    programs: list[Program] = [scrolling_ledd(lab, 4, length) for length in (400, 4000) * 3]
    time.sleep(1)
    costs = frame_costs(programs, rounds=7)
    short, long = median(costs[::2]), median(costs[1::2])
    yield Figure("Scroll of 4000 letters: CPU a frame", long, "µs", "400 letters", short, 1.1)


def beat(program: Program) -> float:
    """A moment at which a frame was due, taken from the most punctual of those so far."""
    times = [transfer.time for transfer in program.spi.take()][-40:]
    return max((min(t - round((t - guess) / PERIOD) * PERIOD for t in times) for guess in times),
               key=lambda due: sum((t - due + 1e-6) % PERIOD < PERIOD / 20 for t in times))


def lateness(program: Program, due: float, start: float, end: float) -> float:
    """The 99th percentile in ms. A frame that is skipped counts as late until the next one."""
    times = [transfer.time for transfer in program.spi.take()]
    moments = [due + n * PERIOD for n in range(int((start - due) / PERIOD) + 1,
                                               int((end - due) / PERIOD))]
    delays = [times[bisect.bisect(times, moment - PERIOD / 40)] - moment for moment in moments]
    return 1e3 * quantiles(delays, n=100)[98]


def flood(lab: Lab) -> Iterator[Figure]:
    seconds, rounds = 4, 5
    ledd = scrolling_ledd(lab, 4, rgb_chips=1)
    programs = [ledd, bare_timer(lab)]
    time.sleep(1.5)
    beats = [beat(program) for program in programs]
    calls, results = 0, []
    for _ in range(rounds):
        start = time.monotonic()
        calls += int(ledd.caller("flood", seconds))
        time.sleep(0.3)
        results.append([lateness(program, due, start, start + seconds)
                        for program, due in zip(programs, beats)])
    late, bare = medians(results)
    yield Figure(f"Frame lateness under {calls / seconds / rounds:.0f} calls a second: "
                 "99th percentile", late, "ms", "bare timer", bare,
                 verdict=("within 2 ms", late <= bare + 2))

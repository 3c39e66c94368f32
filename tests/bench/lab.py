"""Starts the programs under test on the stand-in, and reads what the kernel knows of them."""

import os
import re
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from typing import NamedTuple

from nodes import I2C, PORT, SPI, Node, Transfer

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("LEDD_BUILD", SOURCE / "build")).resolve()
PROGRAMS = BUILD / "tests/bench"
LEDCTL = BUILD / "client/ledctl/ledctl"
PATIENCE = 60


class Figure(NamedTuple):
    """A line of the table. Its target is on the ratio, unless `verdict` is given."""
    work: str
    value: float
    unit: str
    reference: str = ""
    reference_value: float | None = None
    at_most: float | None = None
    verdict: tuple[str, bool] | None = None


def medians(runs: Iterable[Iterable[float]]) -> list[float]:
    """Of each quantity over the runs."""
    return [float(median(values)) for values in zip(*runs)]


class Lab(ExitStack):
    """A folder in memory, and the processes that end with it."""

    def __init__(self) -> None:
        super().__init__()
        self.folder = Path(self.enter_context(
            tempfile.TemporaryDirectory(prefix="ledd-bench-", dir="/dev/shm")))

    def use_one_core(self) -> None:
        """For what starts from now on. Waking a thread on another core can cost twice as much."""
        cores = os.sched_getaffinity(0)
        self.callback(os.sched_setaffinity, 0, cores)
        os.sched_setaffinity(0, {max(cores)})

    def spawn(self, command: list[str | Path], env: dict[str, str], log: Path,
              stdout: int | None = None, stdin: int | None = None) -> "subprocess.Popen[bytes]":
        with log.open("w") as file:
            process = self.enter_context(
                subprocess.Popen(command, env=env, stderr=file, stdout=stdout, stdin=stdin))
        self.callback(process.kill)
        return process


class Program:
    """A process with device nodes of its own."""

    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        self.folder = Path(tempfile.mkdtemp(dir=lab.folder))
        self.log = self.folder / "log"
        self.i2c, self.spi = Node(self.folder, I2C), Node(self.folder, SPI)
        self.nodes = {node.path.name: node for node in (self.i2c, self.spi)}
        self.env = {"PATH": os.environ["PATH"], "LANG": "C.UTF-8"}

    def start(self, *command: str | Path, **settings: str) -> "Program":
        self.process = self.lab.spawn(list(command), {
            **self.env, "LD_PRELOAD": str(PROGRAMS / "stand-in.so"), "STAND_IN": str(self.folder),
            "ASAN_OPTIONS": "verify_asan_link_order=0", **settings}, self.log)
        return self

    def check(self) -> None:
        if self.process.poll() is not None:
            raise RuntimeError(f"{self.process.args!r} has ended with "
                               f"{self.process.returncode}: {self.log.read_text()}")

    def take(self) -> list[Transfer]:
        """The transfers on all its nodes since the last call, in the order of time."""
        for path in [*self.folder.glob("i2c-*"), *self.folder.glob("spidev*")]:
            self.nodes.setdefault(path.name, Node(self.folder, path.name))
        return sorted((t for node in self.nodes.values() for t in node.take()),
                      key=lambda transfer: transfer.time)

    def cpu(self) -> float:
        """The seconds of all its threads, from the clock that clock_getcpuclockid() names."""
        self.check()
        return time.clock_gettime(~self.process.pid << 3 | 2)

    def memory(self, field: str = "VmRSS") -> float:
        """In MiB."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) / 1024

    def wake_ups(self) -> int:
        return sum(int(count) for path in Path(f"/proc/{self.process.pid}/task").glob("*/status")
                   for count in re.findall(r"ctxt_switches:\s*(\d+)", path.read_text()))


class Ledd(Program):
    """The daemon on a private bus. It keeps state files, as it does under its unit."""

    def __init__(self, lab: Lab, board: str, *flags: str, **settings: str) -> None:
        super().__init__(lab)
        address = f"unix:path={self.folder}/bus"
        bus = lab.spawn(["dbus-daemon", "--session", "--nofork", "--print-address",
                         f"--address={address}"], self.env, self.folder / "bus.log",
                        subprocess.PIPE)
        assert bus.stdout and bus.stdout.readline(), "dbus-daemon does not start"
        self.env["DBUS_SESSION_BUS_ADDRESS"] = address
        (self.folder / "board.yaml").write_text(board)
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as notify:
            notify.bind(str(self.folder / "notify"))
            notify.settimeout(PATIENCE)
            self.start(BUILD / "daemon/ledd", "--user", "--config", self.folder / "board.yaml",
                       *flags, NOTIFY_SOCKET=notify.getsockname(),
                       RUNTIME_DIRECTORY=str(self.folder), STATE_DIRECTORY=str(self.folder),
                       LEDD_CHIP_PATH=str(SOURCE / "backends/chips/descriptions"), **settings)
            try:
                notify.recv(256)
            finally:
                self.check()

    def run(self, *command: str | Path) -> str:
        return subprocess.run(command, env=self.env, check=True, text=True, timeout=PATIENCE,
                              stdout=subprocess.PIPE).stdout

    def ledctl(self, *words: str | Path) -> str:
        return self.run(LEDCTL, "--user", *words)

    def caller(self, mode: str, *numbers: int) -> str:
        return self.run(PROGRAMS / "caller", mode, *map(str, numbers))


def board(rgb_chips: int = 0, modules: int = 0) -> str:
    """LV5236Vs with the lights l0, l1... and their group `all`; a MAX7219 chain as `sign`."""
    chips = [f"c{i}: {{type: lv5236v, i2c: {PORT + i // 32}, address: {0x40 + i % 32}, "
             "refresh: 24h}" for i in range(rgb_chips)]
    lights = [f"l{i}: {{chip: c{i // 8}, red: R{i % 8 + 1}, green: G{i % 8 + 1}, "
              f"blue: B{i % 8 + 1}, gamma: 1}}" for i in range(8 * rgb_chips)]
    displays = []
    if lights:
        lights.append(f"all: {{members: [{', '.join(f'l{i}' for i in range(len(lights)))}]}}")
    if modules:
        chips.append(f"chain: {{type: max7219, spi: {SPI}, modules: {modules}, refresh: 24h}}")
        displays.append("sign: {chip: chain}")
    return sections(chips=chips, lights=lights, displays=displays)


def sections(**entries: list[str]) -> str:
    return "".join(f"{name}:\n" + "".join(f"  {line}\n" for line in lines)
                   for name, lines in entries.items())


def prose(length: int) -> str:
    sentence = "The 10:42 to the harbour leaves from platform 3, and calls at every stop. "
    return (sentence * (length // len(sentence) + 1))[:length]

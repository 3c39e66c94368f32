"""Live frames on a long strip, through ledd and through OLA."""

import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

from lab import LEDCTL, PATIENCE, Figure, Lab, Ledd, Program, sections
from nodes import SPI

PIXELS = 960
UNIVERSES = 6
RATE = 60
ROUNDS = 9
# Noise, so that dark and faint pixels are among the bright ones.
FILM = [bytes((i * i // 7 + 5 * number) % 256 for i in range(3 * PIXELS)) for number in range(RATE)]
# Each of these would start without a file that disables it.
OLA_PLUGINS = ("artnet dummy e131 espnet ftdidmx gpio karate kinet milinst nanoleaf opendmx "
               "openpixelcontrol osc pathport renard sandnet shownet spidmx stageprofi uartdmx "
               "usbdmx usbserial").split()

Sender = Callable[[bytes], None]


def pipe_to(program: Program, *command: str | Path) -> Sender:
    stdin = program.lab.spawn(list(command), program.env, program.folder / "sender.log",
                              stdin=subprocess.PIPE).stdin

    def send(data: bytes) -> None:
        assert stdin
        stdin.write(data)
        stdin.flush()

    return send


def streaming_ledd(lab: Lab) -> tuple[Program, Sender]:
    ledd = Ledd(lab, sections(
        chips=[f"strip: {{type: apa102, spi: {SPI}, pixels: {PIXELS}, refresh: 24h}}"],
        displays=["edge: {chip: strip}"]))
    return ledd, pipe_to(ledd, LEDCTL, "--user", "stream", "edge")


def configure_ola(folder: Path) -> None:
    settings = ["backend = software", f"ports = {UNIVERSES}", "sync-port = -2"]
    for port in range(UNIVERSES):
        settings += [f"{port}-personality = 7", f"{port}-pixel-count = {PIXELS // UNIVERSES}"]
    (folder / "ola-spi.conf").write_text("".join(f"{Path(SPI).name}-{s}\n" for s in settings))
    for name in OLA_PLUGINS:
        (folder / f"ola-{name}.conf").write_text("enabled = false\n")


def streaming_ola(lab: Lab) -> tuple[Program, Sender]:
    """olad refuses root and listens on a port, so it gets a user and a network of its own."""
    olad = Program(lab)
    configure_ola(olad.folder)
    olad.start("unshare", "--map-user=65534", "--map-group=65534", "--net", "--keep-caps",
               "sh", "-c", 'ip link set lo up && exec "$@"', "sh",
               "olad", "--config-dir", olad.folder, "--no-http", "--no-register-with-dns-sd")
    inside = ["nsenter", f"--target={olad.process.pid}", "--user", "--net",
              "--preserve-credentials"]

    # A client that finds no olad would start one, so wait until port 9010 listens.
    process, give_up = Path(f"/proc/{olad.process.pid}"), time.monotonic() + PATIENCE
    while ((process / "comm").read_text() != "olad\n"
           or ":2332 " not in (process / "net/tcp").read_text()):
        olad.check()
        assert time.monotonic() < give_up, "olad does not listen"
        time.sleep(0.05)
    for port in map(str, range(UNIVERSES)):
        subprocess.run([*inside, "ola_patch", "--device", "1", "--port", port, "--universe", port],
                       env=olad.env, check=True, timeout=PATIENCE)
    clients = [pipe_to(olad, *inside, "ola_streaming_client", "--universe", str(universe))
               for universe in range(UNIVERSES)]

    def send(frame: bytes) -> None:
        size = len(frame) // UNIVERSES
        lines = [",".join(map(str, frame[at:at + size])) for at in range(0, len(frame), size)]
        for client, line in zip(clients, lines):
            client(f"{line}\n".encode())

    return olad, send


def play_second(program: Program, send: Sender) -> tuple[float, int]:
    """Microseconds of CPU for each frame sent, and the whole frames on the wire."""
    program.take()
    before, start = program.cpu(), time.monotonic()
    for number, frame in enumerate(FILM):
        send(frame)
        time.sleep(max(start + (number + 1) / RATE - time.monotonic(), 0))
    time.sleep(0.05)
    used = program.cpu() - before
    return 1e6 * used / RATE, sum(len(transfer.data) > 4 * PIXELS for transfer in program.take())


def stream(lab: Lab) -> Iterator[Figure]:
    players = [streaming_ledd(lab), streaming_ola(lab)]
    rounds = [[play_second(*player) for player in players] for _ in range(1 + ROUNDS)][1:]
    (ledd, _), (olad, _) = players
    costs = [median(turns[i][0] for turns in rounds) for i in range(2)]
    shown = [sum(turns[i][1] for turns in rounds) for i in range(2)]
    assert shown[1] > RATE * ROUNDS / 2, f"olad has written only {shown[1]} frames"

    work = f"A stream to {PIXELS} APA102 at {RATE} frames a second"
    yield Figure(f"{work}: CPU a frame", costs[0], "µs", "olad", costs[1], 0.5)
    yield Figure(f"{work}: resident memory", ledd.memory(), "MiB", "olad", olad.memory(), 0.25)
    yield Figure(f"{work}: shown", shown[0], "frames", "sent", RATE * ROUNDS,
                 verdict=("all", shown[0] == RATE * ROUNDS))

"""What the MQTT bridge adds: its delay on one board, and one command for a hundred."""

import json
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from statistics import median

from lab import BUILD, PATIENCE, Figure, Lab, Ledd, Program, board, medians

BOARDS = 100
# Within the bridge's limit of 100 commands a second.
PAUSE = 0.015


def wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "the broker, a bridge or a board does not answer"
        time.sleep(0.05)


class Broker:
    """mosquitto on loopback, and its own clients."""

    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        holder = lab.enter_context(socket.socket())
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        self.port = holder.getsockname()[1]
        self.address = ["-h", "127.0.0.1", "-p", str(self.port), "--nodelay"]
        config, self.log = lab.folder / "mosquitto.conf", lab.folder / "mosquitto.log"
        config.write_text(f"listener {self.port} 127.0.0.1\nallow_anonymous true\n"
                          "set_tcp_nodelay true\nlog_type information\nlog_type subscribe\n")
        lab.spawn(["/usr/sbin/mosquitto", "-c", config], {}, self.log)
        wait_until(lambda: " running" in self.log.read_text())

    def wait_subscribed(self, topics: str, count: int = 1) -> None:
        wait_until(lambda: self.log.read_text().count(f" 0 {topics}\n") >= count)

    def publisher(self, topic: str) -> Callable[[str], None]:
        """A mosquitto_pub that stays connected, and publishes each line."""
        process = self.lab.enter_context(subprocess.Popen(
            ["mosquitto_pub", *self.address, "-t", topic, "-l"], stdin=subprocess.PIPE, bufsize=0))
        self.lab.callback(process.kill)

        def publish(line: str) -> None:
            assert process.stdin
            process.stdin.write(f"{line}\n".encode())

        return publish

    def board(self, name: str) -> tuple[Ledd, Program]:
        """An LV5236V on the stand-in, with its bus, ledd and bridge."""
        ledd = Ledd(self.lab, board(rgb_chips=1))
        return ledd, self.bridge(ledd, name)

    def bridge(self, ledd: Ledd, name: str) -> Program:
        bridge = Program(self.lab)
        config = bridge.folder / "mqtt.yaml"
        config.write_text(f"broker: mqtt://127.0.0.1:{self.port}\nid: {name}\ngroups: [all]\n")
        bridge.process = self.lab.spawn(
            [BUILD / "client/mqtt/ledd-mqtt", "--user", "--config", config], ledd.env, bridge.log)
        wait_until(lambda: "connected" in bridge.log.read_text())
        return bridge


def time_to_light(publish: Callable[[str], None], payload: str, boards: list[Ledd],
                  pause: float) -> float:
    """In ms, until the last board's write to its chip. Nothing looks before the pause is over."""
    began = time.monotonic()
    publish(payload)
    time.sleep(pause)
    lit = []
    for ledd in boards:
        while not (transfers := ledd.i2c.take()):
            assert time.monotonic() < began + PATIENCE, "each publish must reach each chip"
            time.sleep(pause)
        lit.append(transfers[-1].time)
    return 1e3 * (max(lit) - began)


def delay(lab: Lab) -> Iterator[Figure]:
    broker = Broker(lab)
    ledd, _ = broker.board("one")
    subscriber = lab.spawn(["mosquitto_sub", *broker.address, "-t", "reference", "-F", "%U"],
                           ledd.env, lab.folder / "mosquitto_sub.log", subprocess.PIPE)
    to_subscriber = broker.publisher("reference")
    broker.wait_subscribed("reference")
    broker.wait_subscribed("ledd/one/scene/+/+")

    def time_to_subscriber(payload: str) -> float:
        assert subscriber.stdout
        began = time.time()
        to_subscriber(payload)
        time.sleep(PAUSE)
        return 1e3 * (float(subscriber.stdout.readline()) - began)

    levels = [1 + i % 255 for i in range(300)]
    for topic, payloads in [
            ("effect", [f"set {level}" for level in levels]),
            ("set", [json.dumps({"state": "ON", "brightness": level}) for level in levels])]:
        to_bridge = broker.publisher(f"ledd/one/output/l0/{topic}")
        ledd.i2c.take()
        ours, theirs = medians([time_to_light(to_bridge, payload, [ledd], PAUSE),
                                time_to_subscriber(payload)] for payload in payloads)
        yield Figure(f"MQTT `{topic}`, from the publish to the chip's write: median", ours, "ms",
                     "to mosquitto_sub", theirs, verdict=("at most 1 ms more", ours - theirs <= 1))


def group(lab: Lab) -> Iterator[Figure]:
    broker = Broker(lab)
    boards = [broker.board(f"board{i}") for i in range(BOARDS)]
    daemons, bridges = [ledd for ledd, _ in boards], [bridge for _, bridge in boards]
    publish = broker.publisher("ledd/all/output/l0/effect")
    broker.wait_subscribed("ledd/all/scene/+/+", BOARDS)
    for ledd in daemons:
        ledd.i2c.take()
    times = [time_to_light(publish, f"set {10 * turn}", daemons, 0.5) for turn in range(1, 10)]
    lit = sum(ledd.ledctl("get", "l0").strip() == "#5a5a5a" for ledd in daemons)

    yield Figure(f"One MQTT publish to {BOARDS} boards, until the last is lit: median",
                 median(times), "ms", verdict=(f"all {BOARDS} lit", lit == BOARDS))
    yield Figure("Each bridge: resident memory", median(each.memory() for each in bridges), "MiB")
    yield Figure("Each bridge: its own part of that",
                 median(each.memory("RssAnon") for each in bridges), "MiB")

"""The broker with mosquitto's own clients, and a board with its bridge."""

import json
import socket
import subprocess

from harness import BUILD, PATIENCE, Bus, Daemon, wait_until

BRIDGE = BUILD / "client/mqtt/ledd-mqtt"
MOSQUITTO = "/usr/sbin/mosquitto"
CONFIG_TOPIC = "homeassistant/device/hall/config"
BOARD = """
chips:
  rgb:   {type: lv5236v, i2c: /dev/i2c-1, address: 0x40}
  front: {type: stled524, spi: /dev/spidev0.0}
  strip: {type: apa102, spi: /dev/spidev1.0, pixels: 8}
  pins:  {type: gpio}
lights:
  status: {chip: rgb, red: R1, green: G1, blue: B1}
  alarm:  {chip: rgb, red: R2, green: G2, blue: B2}
  power:  {chip: rgb, channel: G3, default: set on}
  both:   {members: [status, alarm]}
  relay:  {chip: pins, channel: GPIO17}
displays:
  sign: {chip: front}
  icon: {of: sign, x: 20, y: 0, width: 4, height: 5}
  ring: {chip: strip}
scenes:
  calm:  {priority: 5, show: {status: set blue}}
  fault: {priority: 50, show: {status: set red, alarm: set red}}
"""


def rgb(red, green, blue):
    return {"r": red, "g": green, "b": blue}


def reserve_port():
    """A socket that keeps a port from other tests, and refuses connections while no one listens."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder


class Broker:
    """The bridge connects to `port`. The test's clients have an open port of their own."""

    def __init__(self, bus):
        self.bus = bus
        self.holders = [reserve_port(), reserve_port()]
        self.port, self.open_port = (holder.getsockname()[1] for holder in self.holders)
        self.address = ["-h", "127.0.0.1", "-p", str(self.open_port)]
        self.heard, self.log = bus.folder / "heard", bus.folder / "mosquitto.log"
        self.process = None

    def start(self, listener="allow_anonymous true", general=""):
        config = self.bus.folder / "mosquitto.conf"
        config.write_text(f"user root\nper_listener_settings true\nset_tcp_nodelay true\n"
                          f"{general}\nlistener {self.port} 127.0.0.1\n{listener}\n"
                          f"listener {self.open_port} 127.0.0.1\nallow_anonymous true\n")
        with self.log.open("w") as log:
            self.process = self.bus.spawn(MOSQUITTO, "-v", "-c", config, stderr=log)
        wait_until(lambda: " running" in self.log.read_text() or self.process.poll() is not None)
        assert self.process.poll() is None, self.log.read_text()
        with self.heard.open("w") as heard:
            self.listener = self.bus.spawn("mosquitto_sub", *self.address, "-i", "listener", "-k",
                                           "5", "-t", "#", "-F", "%t %x", stdout=heard)
        wait_until(lambda: "SUBACK to listener" in self.log.read_text(), "mosquitto_sub")

    def stop(self):
        for process in self.listener, self.process:
            process.kill()
            process.wait()

    def publish(self, topic, payload, *flags):
        if isinstance(payload, dict):
            payload = json.dumps(payload)
        data = payload.encode() if isinstance(payload, str) else payload
        source = [] if "-l" in flags else ["-s" if data else "-n"]
        self.bus.run("mosquitto_pub", *self.address, "-k", "5", "-q", "1", "-t", topic, *source,
                     *flags, input=data)

    def messages(self, topic):
        """All that mosquitto_sub has heard there since the broker started."""
        lines = (line.rsplit(" ", 1) for line in self.heard.read_text().split("\n")[:-1])
        return [bytes.fromhex(data).decode() for name, data in lines if name == topic]

    def last(self, topic):
        return ([None] + self.messages(topic))[-1]

    def retained(self, topics):
        """What a new subscriber is sent. A probe that is subscribed last ends the list."""
        self.publish("probe", "end", "-r")
        with subprocess.Popen(["mosquitto_sub", *self.address, "-k", "5", "-t", topics, "-t",
                               "probe", "-W", str(PATIENCE), "-v"], stdout=subprocess.PIPE,
                              text=True) as subscriber:
            found = dict(line.rstrip("\n").split(" ", 1)
                         for line in iter(subscriber.stdout.readline, "probe end\n"))
            subscriber.kill()
        return found


class Site:
    def __init__(self, folder):
        self.folder = folder
        self.bus = Bus(folder)
        self.broker = Broker(self.bus)
        self.config, self.log_path = folder / "mqtt.yaml", folder / "bridge.log"
        self.ledd = self.bridge = None
        self.marks = 0

    def start(self, settings="", board=BOARD):
        self.broker.start()
        self.start_ledd(board)
        self.start_bridge(settings)
        self.wait_status("online")
        return self

    def start_ledd(self, board=BOARD):
        self.ledd = Daemon(self.bus, board, (), keep_state=True)

    def start_bridge(self, settings="", url=None, env=None):
        url = url or f"mqtt://127.0.0.1:{self.broker.port}"
        self.config.write_text(f"broker: {url}\nid: hall\ngroups: [shop]\n{settings}\n")
        self.run_bridge(env)

    def run_bridge(self, env=None):
        with self.log_path.open("w") as log:
            self.bridge = self.bus.spawn(BRIDGE, "--user", "--config", self.config, stderr=log,
                                         env={**self.bus.env, **(env or {})})

    def stop_bridge(self):
        self.bridge.terminate()
        assert self.bridge.wait(PATIENCE) == 0, self.log()

    def restart_bridge(self, settings=""):
        self.stop_bridge()
        self.wait_status("offline")
        self.start_bridge(settings)
        self.wait_status("online")

    def log(self):
        return self.log_path.read_text()

    def wait_log(self, words):
        wait_until(lambda: words in self.log() or self.bridge.poll() is not None, words)
        assert words in self.log()

    def wait_status(self, status):
        wait_until(lambda: self.broker.last("ledd/hall/status") == status, status)

    def errors(self):
        """Waits until the bridge has dealt with all before, by a command that it must refuse."""
        self.marks += 1
        mark = f"ledd/hall/output/mark/{self.marks}"
        self.broker.publish(mark, "")
        wait_until(lambda: any(error.startswith(mark + ":")
                               for error in self.broker.messages("ledd/hall/error")), mark)
        return self.errors_so_far()

    def errors_so_far(self):
        return [error for error in self.broker.messages("ledd/hall/error")
                if not error.startswith("ledd/hall/output/mark/")]

    def attempt(self, topic, payload, *flags):
        """Returns the errors that one command brings."""
        known = len(self.errors_so_far())
        self.broker.publish(f"ledd/hall/{topic}", payload, *flags)
        return self.errors()[known:]

    def send(self, topic, payload, *flags):
        assert self.attempt(topic, payload, *flags) == []

    def set(self, output, **command):
        self.send(f"output/{output}/set", {"state": "ON", **command})

    def wait_state(self, name, kind="output", **wanted):
        def state():
            return json.loads(self.broker.last(f"ledd/hall/{kind}/{name}/state") or "{}")

        try:
            wait_until(lambda: wanted.items() <= state().items())
        finally:
            assert wanted.items() <= state().items(), state()
        return state()

    def layers(self, output, *fields):
        """From the top down: a tuple of the fields, or the name."""
        return [tuple(layer[field] for field in fields) if fields else layer["name"]
                for layer in self.ledd.get("Layers", output=output)]

    def reload(self, board):
        self.ledd.board.write_text(board)
        self.ledd.call("Manager.Reload")

    def close(self):
        try:
            if self.bridge and self.bridge.returncode is None:
                self.stop_bridge()
            if self.ledd:
                self.ledd.close()
        finally:
            self.bus.close()
            for holder in self.broker.holders:
                holder.close()

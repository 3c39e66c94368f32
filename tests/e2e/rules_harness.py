"""ledd-rules on the private bus, and a service whose properties a test sets."""

import json
import signal
import textwrap
import time
from pathlib import Path

import dbus
import dbus.lowlevel

from harness import BUILD, PATIENCE, wait_until

LEDD_RULES = BUILD / "client/rules/ledd-rules"
PROPERTIES = "org.freedesktop.DBus.Properties"
BOARD = """\
chips:
  rgb:   {type: lv5236v, i2c: 1}
  strip: {type: apa102, spi: 1.0, pixels: 10}
  front: {type: stled524, spi: 0.0}
lights:
  status: {chip: rgb, red: R1, green: G1, blue: B1}
  wan:    {chip: rgb, red: R2, green: G2, blue: B2}
displays:
  gauge: {chip: strip}
  sign:  {chip: front}
scenes:
  fault: {priority: 40, show: {status: set orange, wan: set purple}}
rules:
"""
DARK, RED, LIME, BLUE = [0, 0, 0], [255, 0, 0], [0, 255, 0], [0, 0, 255]


class Rules:
    """ledd and ledd-rules on BOARD with these rules, in which DIR stands for the test's folder."""

    def __init__(self, bus, start, rules, env=None):
        self.bus = bus
        self.folder = bus.folder / "watched"
        self.folder.mkdir(exist_ok=True)
        self.ledd = start(self.board_with(rules))
        self.log_path = bus.folder / "rules.log"
        with self.log_path.open("w") as log:
            self.process = bus.spawn(LEDD_RULES, "--user", "--config", self.ledd.board, stderr=log,
                                     env={**bus.env, **(env or {})})
        wait_until(lambda: "following" in self.log() or self.process.poll() is not None)
        assert self.process.poll() is None, self.log()

    def board_with(self, rules):
        rules = textwrap.dedent(rules).replace("DIR", str(self.folder))
        return BOARD + textwrap.indent(rules, "  ")

    def reload(self, rules):
        self.ledd.board.write_text(self.board_with(rules))
        self.ledd.ledctl("reload")

    def log(self):
        return self.log_path.read_text()

    def write(self, name, content):
        """Replaces a file in one step."""
        new = self.bus.folder / "new"
        new.write_bytes(content if isinstance(content, bytes) else f"{content}\n".encode())
        new.replace(self.folder / name)

    def state(self, name):
        rules = self.bus.connection.call_blocking(
            "org.ledd1.Rules", "/org/ledd1/rules", PROPERTIES, "Get", "ss",
            ("org.ledd1.Rules", "Rules"), timeout=PATIENCE)
        return next((rule for rule in rules if rule["name"] == name), {})

    def wait(self, name, **expected):
        """Waits for a rule's `value`, `holds` or `reason`."""
        def matches():
            state = self.state(name)
            return all(state.get(key) == value for key, value in expected.items())
        wait_until(matches, f"{name} to have {expected}")

    def wait_reason(self, name, words):
        wait_until(lambda: words in self.state(name).get("reason", ""), words)

    def wait_light(self, output, color):
        wait_until(lambda: self.ledd.snapshot(output) == color, f"{output} to be {color}")

    def layers(self, output):
        return self.ledd.get("Layers", output=output)

    def wait_effect(self, output, effect):
        """Gives the top layer, once it has this effect."""
        return wait_until(lambda: [layer for layer in self.layers(output)[:1]
                                   if layer["effect"] == effect], effect)[0]

    def printed(self):
        return json.loads(self.ledd.ledctl("--json", "rules").stdout)["rules"]

    def wake_ups(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in status if line.startswith("voluntary_ctxt"))

    def wait_quiet(self, meanwhile=lambda: None):
        """Waits for a whole second in which ledd-rules does not wake."""
        def quiet():
            before = self.wake_ups()
            meanwhile()
            time.sleep(1)
            return self.wake_ups() == before
        wait_until(quiet, "a second without a wake-up")

    def close(self):
        if self.process.returncode is None:
            self.process.send_signal(signal.SIGTERM)
            assert self.process.wait(PATIENCE) == 0, self.log()


class Service:
    """Answers while the test waits. `values` and `methods` are by (path, name) and by name."""

    def __init__(self, bus, name, values, methods=None):
        self.values, self.methods = values, methods or {}
        self.connection = bus.connect()
        self.connection.add_message_filter(self.answer)
        self.connection.request_name(name)

    def answer(self, connection, call):
        if not isinstance(call, dbus.lowlevel.MethodCallMessage):
            return dbus.lowlevel.HANDLER_RESULT_NOT_YET_HANDLED
        reply = dbus.lowlevel.MethodReturnMessage(call)
        arguments = call.get_args_list()
        if call.get_member() in self.methods:
            reply.append(*self.methods[call.get_member()](*arguments))
        elif call.get_member() == "Get" and (call.get_path(), arguments[1]) in self.values:
            reply.append(self.values[call.get_path(), arguments[1]], signature="v")
        else:
            reply = dbus.lowlevel.ErrorMessage(call, "org.freedesktop.DBus.Error.UnknownObject", "")
        if not call.get_no_reply():
            connection.send_message(reply)
        return dbus.lowlevel.HANDLER_RESULT_HANDLED

    def emit(self, path, interface, member, signature, *arguments):
        message = dbus.lowlevel.SignalMessage(path, interface, member)
        message.append(*arguments, signature=signature)
        self.connection.send_message(message)
        self.connection.flush()

    def change(self, path, interface, name, value, invalidate=False):
        self.values[path, name] = value
        self.emit(path, PROPERTIES, "PropertiesChanged", "sa{sv}as", interface,
                  {} if invalidate else {name: value}, [name] if invalidate else [])

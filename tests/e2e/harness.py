"""A private bus, a daemon on it, and the ways to talk to them."""

import os
import shlex
import signal
import subprocess
import time
from pathlib import Path

import dbus
import dbus.mainloop.glib
from gi.repository import GLib

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("LEDD_BUILD", SOURCE / "build")).resolve()
LEDD = BUILD / "daemon/ledd"
LEDCTL = BUILD / "client/ledctl/ledctl"
EXAMPLES = SOURCE / "config/examples"
DEMO_BOARD = EXAMPLES / "demo.yaml"
NAME = "org.ledd1"
PATIENCE = 30  # seconds; only a failing test waits this long

BUS_CONFIG = """<busconfig>
  <type>session</type>
  <listen>unix:abstract={address}</listen>
  <policy context="default">
    <allow send_destination="*" eavesdrop="true"/><allow eavesdrop="true"/><allow own="*"/>
  </policy>
  <limit name="max_replies_per_connection">50000</limit>
</busconfig>
"""


def wait_until(condition, what="a condition"):
    """Polls until `condition` gives something true, and returns that."""
    deadline = time.monotonic() + PATIENCE
    while True:
        while GLib.MainContext.default().iteration(False):
            pass
        result = condition()
        if result:
            return result
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.01)


def options(**values):
    """An a{sv}; timeout_ms stands for timeout-ms."""
    return dbus.Dictionary({k.replace("_", "-"): v for k, v in values.items()}, signature="sv")


def with_ssh(bus, script):
    """An environment whose only ssh is this script."""
    ssh = bus.folder / "ssh"
    ssh.write_text(f"#!/bin/sh\nPATH={shlex.quote(bus.env['PATH'])}\n{script}\n")
    ssh.chmod(0o755)
    return {**bus.env, "PATH": str(bus.folder)}


class Bus:
    def __init__(self, folder):
        self.folder = folder
        config = folder / "bus.conf"
        config.write_text(BUS_CONFIG.format(address=f"ledd-test-{os.urandom(8).hex()}"))
        self.process = subprocess.Popen(
            ["dbus-daemon", "--nofork", "--print-address", f"--config-file={config}"],
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.address = self.process.stdout.readline().strip()
        self.env = {k: v for k, v in os.environ.items()
                    if k not in ("RUNTIME_DIRECTORY", "STATE_DIRECTORY", "NOTIFY_SOCKET")}
        self.env.update(DBUS_SESSION_BUS_ADDRESS=self.address,
                        DBUS_SYSTEM_BUS_ADDRESS=f"unix:path={folder}/no-system-bus",
                        LEDD_CHIP_PATH=str(SOURCE / "backends/chips/descriptions"),
                        UBSAN_OPTIONS="halt_on_error=1:print_stacktrace=1:exitcode=99",
                        ASAN_OPTIONS="exitcode=99",
                        TSAN_OPTIONS="halt_on_error=1:second_deadlock_stack=1:exitcode=99")
        self.connections = []
        self.children = []
        self.connection = self.connect()

    def connect(self):
        """Another client."""
        connection = dbus.bus.BusConnection(self.address,
                                            mainloop=dbus.mainloop.glib.DBusGMainLoop())
        connection.set_exit_on_disconnect(False)
        self.connections.append(connection)
        return connection

    def run(self, *command, status=0, **arguments):
        """Runs a program to its end, and asserts its exit status unless that is None."""
        arguments.setdefault("text", not isinstance(arguments.get("input"), bytes))
        arguments.setdefault("env", self.env)
        arguments.setdefault("timeout", 2 * PATIENCE)
        result = subprocess.run(command, capture_output=True, **arguments)
        assert status is None or result.returncode == status, (command, result)
        return result

    def spawn(self, *command, **arguments):
        """Starts a program that is killed when the test ends."""
        arguments.setdefault("env", self.env)
        self.children.append(subprocess.Popen(command, **arguments))
        return self.children[-1]

    def ledctl(self, *words, **arguments):
        return self.run(LEDCTL, "--user", *words, **arguments)

    def spawn_ledctl(self, *words, **arguments):
        return self.spawn(LEDCTL, "--user", *words, **arguments)

    def busctl(self, *words, **arguments):
        return self.run("busctl", "--user", *words, **arguments)

    def close(self):
        for connection in self.connections:
            connection.close()
        for process in self.children + [self.process]:
            process.kill()
            process.wait()
        self.process.stdout.close()


class Daemon:
    """`keep_state` gives it runtime and state folders, the same for each daemon of a test."""

    def __init__(self, bus, board, flags, simulate=True, keep_state=False, env=None, prefix=()):
        self.bus = bus
        self.ledctl, self.spawn_ledctl, self.busctl = bus.ledctl, bus.spawn_ledctl, bus.busctl
        self.check_rules = simulate
        self.board = bus.folder / "board.yaml"
        if isinstance(board, Path):
            self.board = board
        else:
            self.board.write_text(board)

        environment = {**bus.env, **(env or {})}
        self.runtime, self.state = bus.folder / "run", bus.folder / "state"
        if keep_state:
            self.runtime.mkdir(exist_ok=True)
            self.state.mkdir(exist_ok=True)
            environment.update(RUNTIME_DIRECTORY=str(self.runtime), STATE_DIRECTORY=str(self.state))

        self.signals = []
        self.match = bus.connection.add_signal_receiver(
            lambda *values, member, path: self.signals.append((member, path, *values)),
            member_keyword="member", path_keyword="path")
        self.log_path = bus.folder / f"ledd-{len(bus.children)}.log"
        with self.log_path.open("w") as log:
            self.process = bus.spawn(*prefix, LEDD, "--user", "--config", self.board, *flags,
                                     *["--simulate"] * simulate, stderr=log, env=environment)
        wait_until(lambda: bus.connection.name_has_owner(NAME) or self.process.poll() is not None)
        assert self.process.poll() is None, self.log()
        self.get("Version")

    def log(self):
        return self.log_path.read_text()

    @staticmethod
    def path(output=None, chip=None):
        tail = f"/output/{output}" if output else f"/chip/{chip}" if chip else ""
        return "/org/ledd1" + tail.replace("-", "_")

    def call(self, member, signature="", *values, output=None, chip=None, connection=None):
        """`member` is such as Output.Set."""
        interface, method = member.rsplit(".", 1)
        return (connection or self.bus.connection).call_blocking(
            NAME, self.path(output, chip), interface if "." in interface else f"{NAME}.{interface}",
            method, signature, values, timeout=PATIENCE, byte_arrays=True)

    def get(self, name, output=None, chip=None, interface=None):
        interface = interface or ("Output" if output else "Chip" if chip else "Manager")
        return self.call("org.freedesktop.DBus.Properties.Get", "ss", f"{NAME}.{interface}", name,
                         output=output, chip=chip)

    def snapshot(self, output):
        return list(self.call("Output.Snapshot", output=output)[3])

    def observe(self, output):
        """The light that the models decode from the bus."""
        return list(self.call("Output.Observe", output=output)[3])

    def inject(self, chip, fault, value=1):
        self.call("Simulation.Inject", "si", fault, value, chip=chip)

    def finished(self, request):
        """Waits for a request's Finished signal, and returns its reason."""
        return wait_until(lambda: [s[3] for s in self.signals
                                   if s[0] == "Finished" and s[2] == request], "Finished")[0]

    def breaches(self):
        objects = self.call("org.freedesktop.DBus.ObjectManager.GetManagedObjects")
        found = [o[f"{NAME}.Simulation"]["Breaches"] for o in objects.values()
                 if f"{NAME}.Simulation" in o]
        return [str(first) for count, first in found if count]

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        status = self.process.wait(PATIENCE)
        assert status == (-how if how == signal.SIGKILL else 0), self.log()
        wait_until(lambda: not self.bus.connection.name_has_owner(NAME))
        self.match.remove()

    def close(self):
        if self.process.returncode is not None:
            return
        assert self.process.poll() is None, self.log()
        breaches = self.breaches() if self.check_rules else []
        self.stop()
        assert not breaches, breaches

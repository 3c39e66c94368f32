"""A broker or a ledd that starts late, restarts, hangs or vanishes, and a bridge at rest."""

import re
import signal
import socket
import struct
import time
from pathlib import Path

import pytest

from harness import NAME, PATIENCE, wait_until
from peers import CONFIG_TOPIC, rgb

PING, PONG = b"\xc0\0", b"\xd0\0"


@pytest.fixture
def server(site):
    """A listening socket that stands in for a broker."""
    with socket.create_server(("127.0.0.1", site.broker.port), backlog=0) as listening:
        listening.settimeout(PATIENCE)
        yield listening


def wake_ups(process):
    return sum(int(count) for path in Path(f"/proc/{process.pid}/task").glob("*/status")
               for count in re.findall(r"\bvoluntary_ctxt_switches:\s*(\d+)", path.read_text()))


def test_a_broker_that_hangs_is_given_up(site, server):
    site.start_bridge()
    with server.accept()[0]:
        site.wait_log("does not answer")
        server.accept()[0].close()


def test_an_address_that_drops_packets_is_given_up(site, server):
    # Linux ignores new connections while the backlog is full.
    with socket.create_connection(server.getsockname()):
        site.start_bridge()
        site.wait_log("does not answer")


def test_pings_keep_the_connection_and_notice_a_silent_broker(site, server):
    site.start_bridge()
    with server.accept()[0] as connection:
        connection.settimeout(PATIENCE)
        connection.recv(1024)
        connection.sendall(bytes([0x20, 6, 0, 0, 3, 0x13, 0, 2]))  # CONNACK: a keep-alive of 2 s
        while not (data := connection.recv(1024)).endswith(PING):
            assert data
        connection.sendall(PONG)
        assert connection.recv(1024) == PING
        assert connection.recv(1024) == b""
    site.wait_log("does not answer")


def test_an_idle_bridge_does_not_wake(hall):
    hall.ledd.ledctl("breathe", "status", "red")
    hall.send("output/sign/text", "A text that goes on scrolling")
    hall.wait_state("status", effect="breathe")

    def sleeps_for_three_seconds():
        before = wake_ups(hall.bridge)
        time.sleep(3)
        return wake_ups(hall.bridge) == before

    wait_until(sleeps_for_three_seconds)
    assert Path(f"/proc/{hall.bridge.pid}/stat").read_text().split()[2] == "S"


def test_a_name_lookup_that_hangs_does_not_hold_up_a_stop(site):
    (site.folder / "hang.c").write_text(
        '#include <unistd.h>\nint getaddrinfo(void) { write(2, "looking", 7); for (;;) pause(); }')
    site.bus.run("cc", "-shared", "-fPIC", "-o", site.folder / "hang.so", site.folder / "hang.c")
    site.start_ledd()
    site.start_bridge(url=f"mqtt://localhost:{site.broker.port}", env={
        "LD_PRELOAD": str(site.folder / "hang.so"), "ASAN_OPTIONS": "verify_asan_link_order=0"})
    site.wait_log("looking")
    site.stop_bridge()


@pytest.mark.parametrize("scheme", ["mqtt", "mqtts"])
def test_the_bridge_backs_off_from_a_broker_that_resets(site, server, scheme):
    site.start_bridge(url=f"{scheme}://127.0.0.1:{site.broker.port}")
    times = []
    for _ in range(4):
        with server.accept()[0] as connection:
            connection.recv(1)
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            times.append(time.monotonic())
    # The waits are 250 ms, 500 ms and 1 s, each less up to a quarter.
    assert times[3] - times[2] >= 0.75 and times[2] - times[1] >= 0.375
    assert site.log().count("Retrying") == 1 and "does not answer" not in site.log()


def test_a_broker_without_mqtt_5_is_served_in_3_1_1(site, server):
    site.start_ledd()
    site.start_bridge()
    with server.accept()[0] as connection:
        assert b"MQTT\x05" in connection.recv(1024)
        connection.sendall(bytes([0x20, 2, 0, 1]))  # CONNACK: unacceptable protocol version
    server.close()
    site.broker.start()
    site.wait_status("online")
    assert "as ledd-hall (p2," in site.broker.log.read_text()
    site.set("status")
    site.wait_state("status", state="ON")
    site.stop_bridge()
    site.wait_status("offline")


def test_the_broker_may_start_late_and_restart(site):
    site.start_ledd()
    site.start_bridge()
    site.wait_log("Connection refused")
    site.broker.start()
    site.wait_status("online")
    site.set("status", color=rgb(255, 0, 0))
    layers = site.layers("status", "name", "id")

    site.broker.stop()
    site.ledd.ledctl("set", "alarm", "blue")
    assert site.ledd.observe("status") == [255, 0, 0]
    site.broker.start()
    site.wait_status("online")
    assert site.broker.retained("homeassistant/#").keys() == {CONFIG_TOPIC}
    site.wait_state("status", state="ON", color=rgb(255, 0, 0))
    site.wait_state("alarm", state="ON", color=rgb(0, 0, 255))
    assert site.layers("status", "name", "id") == layers
    site.set("status", state="OFF")


def test_ledd_may_start_late_restart_and_crash(site):
    site.broker.start()
    site.start_bridge()
    site.wait_status("offline")
    assert "ledd is not running" in site.attempt("output/status/effect", "set red")[0]
    site.start_ledd()
    site.wait_status("online")
    site.set("status", color=rgb(0, 255, 0))
    site.set("status", state="OFF")

    for announcements, how in enumerate([signal.SIGTERM, signal.SIGKILL], 2):
        site.ledd.stop(how)
        site.wait_status("offline")
        site.start_ledd()
        site.wait_status("online")
        assert len(site.broker.messages(CONFIG_TOPIC)) >= announcements
    site.set("status")
    assert site.ledd.snapshot("status") == [0, 255, 0]


def test_the_bridge_never_asks_the_bus_to_start_ledd(site):
    calls = []
    watcher = site.bus.connect()
    watcher.add_match_string("type=method_call,path=/org/ledd1,eavesdrop=true")
    watcher.add_message_filter(lambda connection, message: calls.append(message))
    site.start()
    assert site.errors() == []
    pid_of = site.bus.connection.get_object("org.freedesktop.DBus", "/").GetConnectionUnixProcessID
    starts = [call.get_auto_start() for call in calls if call.get_destination() == NAME
              and pid_of(call.get_sender()) == site.bridge.pid]
    assert starts and not any(starts)


def test_a_bridge_that_dies_leaves_its_will_and_the_light(hall):
    hall.set("status", color=rgb(255, 0, 0))
    hall.bridge.kill()
    hall.bridge.wait()
    hall.wait_status("offline")
    assert hall.broker.retained("ledd/hall/status") == {"ledd/hall/status": "offline"}
    assert hall.ledd.observe("status") == [255, 0, 0]


def test_a_stop_signal_counts_while_the_bridge_waits_for_ledd(site):
    site.start_ledd()
    watcher, calls = site.bus.connect(), []
    watcher.add_match_string("member=GetManagedObjects,eavesdrop=true")
    watcher.add_message_filter(lambda connection, message: calls.append(message.get_member()))
    site.ledd.process.send_signal(signal.SIGSTOP)
    site.start_bridge()
    wait_until(lambda: "GetManagedObjects" in calls)
    site.stop_bridge()
    site.ledd.process.send_signal(signal.SIGCONT)
    assert site.bridge.returncode == 0 and site.log() == ""


def test_the_bridge_fails_when_the_bus_goes(site):
    site.start_bridge()
    site.wait_log("ledd is not running")
    site.bus.process.kill()
    assert site.bridge.wait(PATIENCE) == 1 and "session bus" in site.log()


def test_retained_junk_stays_within_the_units_memory(site):
    site.broker.start()
    for name in "status", "a", "b", "c":
        site.broker.publish(f"ledd/hall/output/{name}/state", "[" + "{}," * 400000 + "{}]", "-r")
    site.start_ledd()
    site.start_bridge(env={"ASAN_OPTIONS": "exitcode=99:quarantine_size_mb=0"})
    site.wait_status("online")
    site.wait_state("status", state="OFF")
    peak_kib = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{site.bridge.pid}/status").read_text())[1]
    assert int(peak_kib) < 256 * 1024

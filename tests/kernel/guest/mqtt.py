"""The package ledd-mqtt inside its sandbox, with mosquitto on loopback."""

import subprocess
from pathlib import Path

from harness import (BOARD, SUITE, attempt, board, check, contains, equal, ledctl, run, use_board,
                     wait_for)

LOGIN = "-u", "hall", "-P", "secret"


def bridge_state():
    return attempt("systemctl", "is-active", "ledd-mqtt").stdout.strip()


@check("ledd-mqtt installs, and does nothing until it is configured")
def _():
    use_board(BOARD)
    run("dpkg", "-i", SUITE / "ledd-mqtt.deb")
    equal(bridge_state(), "inactive")
    equal(run("systemd-analyze", "verify", "--man=no", "ledd-mqtt.service"), "")


@check("with its password from a credential, the bridge scrolls a published text on the sign")
def _():
    run("mosquitto_passwd", "-c", "-b", "/run/passwords", "hall", "secret")
    Path("/run/mosquitto.conf").write_text(
        "user root\nlistener 1883 127.0.0.1\npassword_file /run/passwords\nlog_dest none\n")
    Path("/root/password").write_text("secret\n")
    Path("/etc/hosts").write_text("127.0.0.1 localhost\n")
    Path("/etc/ledd/mqtt.yaml").write_text("broker: mqtt://localhost\nusername: hall\nid: hall\n")
    drop_in = Path("/etc/systemd/system/ledd-mqtt.service.d/password.conf")
    drop_in.parent.mkdir()
    drop_in.write_text("[Service]\nLoadCredential=password:/root/password\n")
    run("systemctl", "daemon-reload")
    run("systemctl", "restart", "ledd-mqtt")
    with subprocess.Popen(["mosquitto", "-c", "/run/mosquitto.conf"]) as broker:
        try:
            wait_for(lambda: attempt("mosquitto_sub", *LOGIN, "-t", "ledd/hall/status", "-C", "1",
                                     "-W", "5").stdout, "online\n")
            run("mosquitto_pub", *LOGIN, "-t", "ledd/hall/output/sign/text", "-m", "Doors open")
            first = wait_for(lambda: board.light("chain"), any)
            wait_for(lambda: board.light("chain") != first)
            contains(ledctl("status", "sign"), "mqtt:default")
        finally:
            broker.terminate()
    assert "secret" not in run("journalctl", "-u", "ledd-mqtt")


@check("the user ledd-mqtt may not dim, control or reload, and purging stops the bridge")
def _():
    for command in "dim 5%", "brightness 5%", "chip rgb --reset", "reload":
        contains(run("ledctl", *command.split(), user="ledd-mqtt", status=1), "only root")
    equal(bridge_state(), "active")
    run("dpkg", "--purge", "ledd-mqtt")
    equal(bridge_state(), "inactive")

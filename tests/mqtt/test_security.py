"""TLS, logins, and the bus policy of the bridge's user."""

import os
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import dbus
import pytest

import harness
from peers import Site

PASSWORD = "correct horse: #1"


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    """NAME.crt and NAME.key for two authorities, and for what they have signed."""
    folder = tmp_path_factory.mktemp("keys")
    for name, signer, host in [("ca", None, None), ("other-ca", None, None),
                               ("broker", "ca", "localhost"), ("misnamed", "ca", "other.invalid"),
                               ("untrusted", "other-ca", "localhost"), ("board", "ca", "hall")]:
        signed = ["-CA", f"{signer}.crt", "-CAkey", f"{signer}.key", "-addext",
                  f"subjectAltName=DNS:{host}", "-addext", "basicConstraints=CA:false"]
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:P-256", "-nodes", "-subj", f"/CN={name}", "-keyout",
                        f"{name}.key", "-out", f"{name}.crt", *(signed if signer else [])],
                       cwd=folder, check=True, capture_output=True)
    return folder


def start_tls(site, keys, certificate, settings, listener=""):
    site.broker.start(f"allow_anonymous true\ncafile {keys}/ca.crt\n{listener}\n"
                      f"certfile {keys}/{certificate}.crt\nkeyfile {keys}/{certificate}.key")
    site.start_ledd()
    site.start_bridge(settings.format(keys), f"mqtts://localhost:{site.broker.port}")


def test_tls_with_a_client_certificate(site, keys):
    start_tls(site, keys, "broker",
              "ca-file: {0}/ca.crt\ncert-file: {0}/board.crt\nkey-file: {0}/board.key",
              "require_certificate true")
    site.wait_status("online")
    site.send("output/status/effect", "".join(f"set {level}\n" for level in range(100)), "-l")
    assert site.ledd.snapshot("status") == [99, 99, 99]


@pytest.mark.parametrize("certificate, settings, listener, words", [
    ("misnamed", "ca-file: {0}/ca.crt", "", "for another host name"),
    ("untrusted", "ca-file: {0}/ca.crt", "", "not trusted"),
    ("broker", "", "", "not trusted"),
    ("broker", "ca-file: {0}/ca.crt", "require_certificate true", "cert-file"),
    ("broker", "ca-file: {0}/ca.crt\ncert-file: {0}/untrusted.crt\nkey-file: {0}/untrusted.key",
     "require_certificate true", "cert-file"),
    ("broker", "ca-file: {0}/ca.crt\ncert-file: {0}/board.crt\nkey-file: {0}/ca.key", "",
     "key-file is not"),
], ids=["name", "authority", "system", "no-client", "untrusted-client", "wrong-key"])
def test_a_wrong_certificate_is_refused(site, keys, certificate, settings, listener, words):
    start_tls(site, keys, certificate, settings, listener)
    site.wait_log("Retrying")
    assert words in site.log()
    assert "connected" not in site.log() and "as ledd-hall" not in site.broker.log.read_text()


@pytest.mark.parametrize("settings, place, password", [
    ("password-file: secret", "secret", PASSWORD),
    ("password-file: secret", "credentials/secret", PASSWORD),
    ("", "credentials/password", PASSWORD),
    ("password-file: secret", "secret", f"\ufeff{PASSWORD}\r"),
    ("password-file: secret", "secret", "wrong horse"),
], ids=["file", "named-credential", "credential", "from-windows", "wrong"])
def test_a_password_logs_in_and_shows_nowhere(site, settings, place, password):
    (site.folder / "credentials").mkdir()
    (site.folder / place).write_text(password + "\n", "utf-8")
    site.bus.run("mosquitto_passwd", "-b", "-c", site.folder / "users", "board", PASSWORD)
    site.broker.start(f"password_file {site.folder}/users")
    site.start_bridge(f"username: board\n{settings}",
                      env={"CREDENTIALS_DIRECTORY": str(site.folder / "credentials")})
    site.wait_log("connected" if PASSWORD in password else "check username and password-file")
    assert "horse" not in site.log() + Path(f"/proc/{site.bridge.pid}/cmdline").read_text()


def policy(file, **which):
    """The rules of one policy in a file that is installed."""
    root = ElementTree.parse(harness.SOURCE / "systemd" / file).getroot()
    found, = (each for each in root if each.attrib == which)
    return "".join(ElementTree.tostring(rule, "unicode") for rule in found)


@pytest.fixture
def guarded(tmp_path, monkeypatch):
    """A site whose bus, like the system's, denies calls, and takes this user for ledd-mqtt."""
    monkeypatch.setattr(harness, "BUS_CONFIG", f"""<busconfig>
      <listen>unix:abstract={{address}}</listen>
      <policy context="default">
        <allow own="org.ledd1"/><allow receive_sender="*"/><allow send_type="signal"/>
        <allow send_requested_reply="true" send_type="method_return"/>
        <allow send_requested_reply="true" send_type="error"/>
        <allow send_destination="org.freedesktop.DBus"/>
        {policy("org.ledd1.conf", context="default")}
      </policy>
      <policy user="{os.getuid()}">{policy("org.ledd1.mqtt.conf", user="ledd-mqtt")}</policy>
    </busconfig>""")
    site = Site(tmp_path)
    yield site
    site.close()


def test_the_bus_policy_allows_every_command_and_nothing_else(guarded):
    hall = guarded.start()
    for effect in ["set red", "fade red", "blink", "breathe", "pattern red:1s blue:1s", "rainbow",
                   "text A", "scroll A", "bar 50%", "chase", "clock", "clear"]:
        hall.send("output/ring/effect", effect)
    hall.send("scene/calm/set", "ON")
    hall.wait_state("status", state="ON")
    hall.send("scene/calm/set", "OFF")

    allowed = set()
    for interface in ElementTree.parse(harness.SOURCE / "protocol/org.ledd1.xml").iter("interface"):
        for method in interface.iter("method"):
            # The bus decides before ledd finds that there is no such object.
            with pytest.raises(dbus.DBusException) as refusal:
                hall.ledd.call(f"{interface.get('name')}.{method.get('name')}", chip="none")
            if not refusal.value.get_dbus_name().endswith("AccessDenied"):
                allowed.add(method.get("name"))
    assert allowed == {"Set", "Fade", "Blink", "Breathe", "Pattern", "Rainbow", "Text", "Scroll",
                       "Bar", "Chase", "Clock", "Clear", "Play", "Snapshot", "Observe"}

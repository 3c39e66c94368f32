"""mqtt.yaml, the command line and the unit."""

import re
import socket

import pytest

from harness import BUILD
from peers import BRIDGE


def check(site, text, status):
    site.config.write_text(text)
    result = site.bus.run(BRIDGE, "--check", "--config", site.config, status=status)
    return (result.stdout + result.stderr).replace(f"{site.folder}/", "")


def test_every_mistake_is_reported_at_its_place(site):
    lines = check(site, "broker: mqtt://127.0.0.1:1\n"
                        "id: a/b\n"
                        "groups: [fine, '#']\n"
                        "outputs: [Sign]\n"
                        "max-priority: high\n"
                        "discovry: false\n"
                        "ca-file: ca.crt\n", 1).splitlines()
    assert [line.split(": ")[0] for line in lines] == [
        f"mqtt.yaml:{place}" for place in ("2:5", "3:16", "4:11", "5:15", "6:1", "7:10")]
    assert 'did you mean "discovery"' in lines[4] and "mqtts://" in lines[5]


@pytest.mark.parametrize("text, words", [
    ("", "there is no broker"),
    ("broker: 127.0.0.1", "write mqtt://HOST:PORT"),
    ("broker: mqtt://127.0.0.1:65536", "from 1 to 65535"),
    ("broker: mqtt://[::1", "IPv6"),
    ("broker: mqtt://me:sesame@127.0.0.1:1", "must not hold a user or a password"),
    ("broker: mqtt://127.0.0.1:1\npassword: sesame", 'unknown key "password"'),
    ("broker: mqtt://127.0.0.1:1\npassword: *sesame", "needs quotes"),
    ("broker: mqtt://127.0.0.1:1\nusername: me\npassword-file: sesame", "No such file"),
    ("broker: mqtt://127.0.0.1:1\npassword-file: mqtt.yaml", "needs a username"),
    ("broker: mqtts://127.0.0.1:1\ncert-file: mqtt.yaml", "needs a key-file"),
    ("broker: mqtt://127.0.0.1:1\nid: a\ngroups: [a]", "own id"),
    ("broker: mqtt://127.0.0.1:1\noutputs: sign", "must be a list"),
])
def test_a_mistake_is_named_and_no_password_repeated(site, text, words):
    said = check(site, text, 1)
    assert words in said and "sesame" not in said


def test_a_password_in_utf_16_is_refused_and_not_cut_short(site):
    (site.folder / "secret").write_text("sesame\n", "utf-16")
    assert "save it as UTF-8" in check(
        site, "broker: mqtt://127.0.0.1:1\nusername: me\npassword-file: secret", 1)


def test_a_broker_is_enough_and_the_id_is_the_host_name(site):
    host = socket.gethostname().split(".")[0]
    assert f"ledd/{host}/" in check(site, "broker: mqtts://[::1]:1/", 0)


def test_without_a_configuration_nothing_runs(site):
    said = site.bus.run(BRIDGE, "--user", "--config", site.config, status=78).stderr
    assert "mqtt.yaml" in said and "No such file" in said
    default = re.search(r"\((/.*)\)", site.bus.run(BRIDGE, "--help").stdout)[1]
    assert f"ConditionPathExists={default}\n" in (BUILD / "systemd/ledd-mqtt.service").read_text()


@pytest.mark.parametrize("argument, words", [
    ("--password=sesame", 'unknown option "--password"'),
    ("-Psesame", 'unknown option "-P"'),
    ("password=sesame", '"password" is no option'),
    ("--user=me:sesame", "--user takes no value"),
    ("--conf=sesame", 'did you mean "--config"'),
    ("--config=", "--config needs the name of"),
])
def test_a_wrong_option_is_named_without_its_value(site, argument, words):
    said = site.bus.run(BRIDGE, argument, status=2).stderr
    assert words in said and "sesame" not in said


def test_systemd_rates_the_unit_1_2_or_better(site):
    site.bus.run("systemd-analyze", "security", "--offline=true", "--threshold=12",
                 BUILD / "systemd/ledd-mqtt.service")

"""tools/demo --web, whose address has no login."""

import subprocess
import urllib.parse
from pathlib import Path

from harness import PATIENCE, SOURCE, wait_until
from page import Page

OPEN_CHANNEL = """
const [options, done] = arguments;
cockpit.channel(options).addEventListener("close", (_, reply) => done(reply.problem));
"""


def listeners(port):
    """The addresses, as the kernel writes them, at which something listens on that port."""
    rows = [line.split() for table in Path("/proc/net").glob("tcp*")
            for line in table.read_text().splitlines()]
    return [row[1].split(":")[0] for row in rows
            if row[3] == "0A" and row[1].endswith(f":{port:04X}")]


def test_the_demo_serves_the_page_on_loopback_and_leaves_nothing_behind(browser):
    with subprocess.Popen([SOURCE / "tools/demo", "--web"], stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, text=True) as demo:
        try:
            address = next(line.split()[1] for line in demo.stdout if line.startswith("Open "))
            port = urllib.parse.urlsplit(address).port
            assert listeners(port) == ["0100007F"]

            page = Page(browser, address)
            page.choose("ring1")
            page.enter("#priority", "100")
            page.press("lime")
            wait_until(lambda: page.light("ring1", True) == [0, 255, 0])
            assert page.errors() == []
        finally:
            browser.get("about:blank")
            demo.terminate()
            demo.wait(PATIENCE)
    assert listeners(port) == []


def test_the_address_outlives_the_end_of_a_session(page):
    page.run("cockpit.transport.control('logout', {disconnect: true})")
    page.wait_for("#disconnected", "lost")

    def loads():
        page.browser.refresh()
        return page.all("#tiles")
    wait_until(loads)
    page.wait_for("#tiles", "status")
    page.errors()  # of a reload that came between the two sessions


def test_the_demos_bridge_speaks_only_to_ledd(page, bus, tmp_path):
    mark, picture = tmp_path / "mark", tmp_path / "picture.txt"
    picture.write_text("#\n")
    for options in (
        {"payload": "stream", "spawn": ["touch", str(mark)]},
        {"payload": "stream", "spawn": ["ledctl", "get", "status", "--png", str(mark)]},
        {"payload": "stream", "spawn": ["ledctl", "draw", "panel", str(picture)]},
        {"payload": "stream", "spawn": ["ledctl", "draw", "panel", "-", "--system"]},
        {"payload": "stream", "unix": str(tmp_path / "socket")},
        {"payload": "http-stream1", "unix": str(tmp_path / "socket"), "method": "GET", "path": "/"},
        {"payload": "fsread1", "path": str(picture)},
        {"payload": "fsreplace1", "path": str(mark)},
        {"payload": "dbus-json3", "bus": "internal"},
        {"payload": "dbus-json3", "bus": "none", "address": bus.address},
    ):
        assert page.browser.execute_async_script(OPEN_CHANNEL, options) == "access-denied", options
    assert not mark.exists()

    # Of a channel that is allowed, the fields that the page has no use for are dropped.
    assert page.browser.execute_async_script("""
        const [directory, done] = arguments;
        cockpit.spawn(["ledctl", "draw", "panel", "-"], {directory}).input("#")
            .then(() => done("drawn"), error => done(error.message));""",
                                             str(tmp_path / "missing")) == "drawn"
    page.choose("status")
    page.press("red")
    wait_until(lambda: page.light("status", True) == [255, 0, 0])

"""Runs the page in Chromium, on the real cockpit-ws, bridge and ledd, with tests/e2e's harness."""

import subprocess

import pytest

from harness import LEDCTL, PATIENCE, SOURCE, Bus, Daemon
from page import Page, start_browser

BOARD = """
chips:
  rgb:    {type: lv5236v, i2c: 1, address: 0x40}
  front:  {type: stled524, spi: 0.0}
  pixels: {type: apa102, spi: 1.0, pixels: 128, width: 16}
  wheel:  {type: apa102, spi: 2.0, pixels: 8}
  eight:  {type: max7219, spi: 3.0, digits: 8}
lights:
  status: {chip: rgb, red: R1, green: G1, blue: B1}
  alarm:  {chip: rgb, red: R2, green: G2, blue: B2}
  power:  {chip: rgb, channel: G3, default: set on}
  both:   {members: [status, alarm]}
displays:
  panel:  {chip: front}
  ticker: {of: panel, x: 0, y: 0, width: 20, height: 5}
  icon:   {of: panel, x: 20, y: 0, width: 4, height: 5}
  matrix: {chip: pixels}
  ring:   {chip: wheel}
  meter:  {chip: eight}
scenes:
  all-clear:
    show: {status: set lime, alarm: set blue}
"""


@pytest.fixture(scope="session")
def browser():
    running = start_browser()
    yield running
    running.quit()


@pytest.fixture
def bus(tmp_path):
    """A private bus. A shell with its `env` finds a `ledctl` that talks to it."""
    private = Bus(tmp_path)
    (tmp_path / "ledctl").write_text(f'#!/bin/sh\nexec "{LEDCTL}" --user "$@"\n')
    (tmp_path / "ledctl").chmod(0o755)
    private.env["PATH"] = f"{tmp_path}:{private.env['PATH']}"
    yield private
    private.close()


@pytest.fixture
def start(bus):
    daemons = []

    def start_daemon(board=BOARD):
        daemons.append(Daemon(bus, board, ()))
        return daemons[-1]

    yield start_daemon
    for daemon in daemons:
        daemon.close()


@pytest.fixture
def ledd(start):
    return start()


@pytest.fixture
def visit(browser, bus):
    """Opens the page. It must raise no exception, load every file and break no security policy."""
    server = bus.spawn(SOURCE / "tools/serve-page", bus.folder / "ledctl", stdout=subprocess.PIPE,
                       text=True)
    pages = []

    def open_page():
        pages.append(Page(browser, server.stdout.readline().strip()))
        return pages[0]

    open_page.server = server
    yield open_page
    errors = pages[0].errors() if pages else []
    browser.get("about:blank")
    server.terminate()
    server.wait(PATIENCE)
    assert not errors


@pytest.fixture
def page(ledd, visit):
    opened = visit()
    opened.wait_for("#tiles", "status")
    return opened

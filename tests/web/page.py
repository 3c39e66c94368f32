"""The Cockpit page in a headless Chromium, as a user handles it."""

import os
import shutil

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from harness import wait_until

# Runs before the page's scripts, and notes the output of each frame that the page asks for.
COUNT_FRAMES = """
window.framesAsked = [];
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {
    const call = /"\\/org\\/ledd1\\/output\\/(\\w+)","[\\w.]+","(Observe|Snapshot)"/.exec(message);
    if (call)
        framesAsked.push({output: call[1], hidden: document.hidden});
    send.call(this, message);
};
"""

# The light of a stage as the browser holds it, in the form of Observe's values.
READ_STAGE = """
const [stage, inColor] = arguments;
const dot = (rgb, level) => inColor ? rgb.map(value => Math.round(value * level / 255)) : [level];
const canvas = stage.querySelector("canvas.dots");
if (canvas) {
    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return Array.from({length: data.length / 4},
                      (_, i) => dot([...data.slice(4 * i, 4 * i + 3)], data[4 * i + 3])).flat();
}
return [...stage.querySelectorAll(".lamp, .lit path")].flatMap(led => {
    const style = getComputedStyle(led);
    if (led.tagName === "path")
        return [Math.round(255 * style.opacity)];
    return dot(style.getPropertyValue("--rgb").split(" "),
               Math.round(255 * style.getPropertyValue("--level")));
});
"""


def start_browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update", "no-proxy-server",
                 "disable-dev-shm-usage",
                 "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
    browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": COUNT_FRAMES})
    return browser


class Page:
    def __init__(self, browser, address):
        self.browser, self.address = browser, address
        self.run = browser.execute_script
        self.resize(1280, 1000)
        self.prefer("light")
        browser.get(address)

    def resize(self, width, height, scale=1):
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": scale, "mobile": False})

    def prefer(self, scheme):
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": scheme}]})

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        return wait_until(lambda: self.all(selector), selector)[0]

    def text(self, selector):
        """What a user can read there."""
        return self.run("const found = document.querySelector(arguments[0]);"
                        "return found && found.checkVisibility() ? found.innerText : ''", selector)

    def wait_for(self, selector, *texts):
        wait_until(lambda: all(text in self.text(selector) for text in texts),
                   f"{texts} in {selector}")

    def click(self, selector):
        def clicked():
            try:
                found = self.find(selector)
                self.run("arguments[0].scrollIntoView({block: 'center'})", found)
                found.click()
                return True
            except StaleElementReferenceException:
                return False
        wait_until(clicked)

    def press(self, label):
        quoted = label.replace("\\", "\\\\").replace('"', '\\"')
        self.click(f'button[aria-label="{quoted}"]')

    def choose(self, output):
        self.click(f'.tile input[value="{output}"]')

    def enter(self, selector, value):
        """As by pasting a text, or by dragging a slider or a colour picker."""
        self.run("const [field, value] = arguments; field.value = value;"
                 "for (const name of ['input', 'change']) field.dispatchEvent(new Event(name));",
                 self.find(selector), value)

    def select(self, selector, text):
        Select(self.find(selector)).select_by_visible_text(text)

    def command(self):
        return self.find("#command").get_attribute("textContent")

    def light(self, output, in_color=False):
        return self.run(READ_STAGE, self.find(f'input[value="{output}"] + .stage'), in_color)

    def take_frames(self):
        """The outputs whose frames were asked for since the last call, once for each frame."""
        return [frame["output"] for frame in self.run("return framesAsked.splice(0)")]

    def errors(self):
        return [entry["message"] for entry in self.browser.get_log("browser")
                if entry["level"] == "SEVERE"]

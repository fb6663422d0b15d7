"""Drives a headless Chromium through its DevTools pipe, as a reader would use a page."""

import fcntl
import json
import os
import select
import subprocess

from helpers import wait_for

PATIENCE = 120  # seconds, for a busy machine
LOADED = "document.readyState == 'complete' && location.href"


class Browser:
    def __init__(self, profile):
        (their_input, self._input), (self._output, their_output) = os.pipe(), os.pipe()

        def connect():  # Chromium reads descriptor 3, and writes to 4.
            ends = [fcntl.fcntl(end, fcntl.F_DUPFD, 5) for end in (their_input, their_output)]
            os.dup2(ends[0], 3)
            os.dup2(ends[1], 4)

        self._process = subprocess.Popen(
            ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
             "--disable-background-networking", "--disable-component-update", "--disable-sync",
             f"--user-data-dir={profile}", "--remote-debugging-pipe",
             *(["--no-sandbox"] if os.geteuid() == 0 else [])],
            preexec_fn=connect, close_fds=False, stdin=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL)
        os.close(their_input)
        os.close(their_output)
        self._unread, self._count, self._session = b"", 0, {}
        # What the pages' scripts threw, and the files that they failed to load.
        self.errors = []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Runtime.enable")
        self.call("Log.enable")

    def close(self):
        os.close(self._input)  # Chromium ends with its pipe.
        self._process.wait(PATIENCE)
        os.close(self._output)

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._output], [], [], PATIENCE)[0], "Chromium does not answer"
            more = os.read(self._output, 1 << 20)
            assert more, "Chromium has ended"
            self._unread += more
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)

    def call(self, method, **params):
        self._count += 1
        request = {"id": self._count, "method": method, "params": params, **self._session}
        os.write(self._input, json.dumps(request).encode() + b"\0")
        while (message := self._receive()).get("id") != self._count:
            if message.get("method") in ("Runtime.exceptionThrown", "Log.entryAdded"):
                self.errors.append(message["params"])
        return message.get("result", message)

    def value(self, script):
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer.get("result", {}).get("value")  # There is none while a page is replaced.

    def leave_by(self, script):
        """Runs a script that leads to another page, and waits until that has loaded."""
        before = self.value("location.href")
        self.value(script)
        wait_for(lambda: self.value(LOADED) not in (before, False, None))

    def open(self, page, width=1400):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=800,
                  deviceScaleFactor=1, mobile=False)
        self._count += 1  # A new query makes a new entry of the history.
        self.call("Page.navigate", url=(address := f"{page.as_uri()}?{self._count}"))
        wait_for(lambda: self.value(LOADED) == address)

    def type_into(self, selector, text):
        self.value(f"document.querySelector({selector!r}).focus(); document.activeElement.select()")
        self.call("Input.insertText", text=text)

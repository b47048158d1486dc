"""A running `rt60 monitor`, for tests to watch."""

import contextlib
import json
import signal
import subprocess
import time

from tests.support.programs import COMMAND, wait_until


class Monitor(contextlib.AbstractContextManager):
    """`rt60 monitor --format json`, with its output in files."""

    def __init__(self, folder, *words):
        folder.mkdir(exist_ok=True)
        self._lines, self._errors = folder / "lines", folder / "errors"
        with open(self._lines, "w") as lines, open(self._errors, "w") as errors:
            call = [COMMAND, "monitor", "--format", "json", "--every", "0.25", *words]
            self._process = subprocess.Popen(call, stdout=lines, stderr=errors)

    def __exit__(self, *_):
        self._process.kill()
        self._process.wait()

    def results(self):
        return [json.loads(line) for line in self._lines.read_text().split("\n")[:-1]]

    def errors(self):
        return self._errors.read_text()

    def wait_for(self, **wanted):
        """The first such line from now on."""
        seen = len(self.results())
        return wait_until(lambda: [line for line in self.results()[seen:] if wanted.items() <= line.items()])[0]

    def stop(self, how=signal.SIGINT):
        for _ in range(2):  # As timeout(1) does.
            self._process.send_signal(how)
            time.sleep(0.001)
        assert self._process.wait(60) == 0
        assert [line["final"] for line in self.results()[-2:]] == [False, True]
        return self.results()[-1]

"""Runs a program on a pseudo-terminal, and reads the screen as a person would see it."""

import contextlib
import os
import pty
import select
import subprocess
import termios

import pyte

from tests.support.programs import wait_until


class Terminal(contextlib.AbstractContextManager):
    def __init__(self, words, columns=80, rows=24):
        self.raw = b""
        self._screen = pyte.Screen(columns, rows)
        self._stream = pyte.ByteStream(self._screen)
        self._near, self._far = pty.openpty()
        termios.tcsetwinsize(self._far, (rows, columns))
        ends = dict.fromkeys(("stdin", "stdout", "stderr"), self._far)
        self._process = subprocess.Popen(["setsid", "--ctty", *words], **ends)

    def __exit__(self, *_):
        self._process.kill()
        self._process.wait()
        self.text()
        os.close(self._far)
        os.close(self._near)
        self._near = None

    def text(self):
        while self._near is not None and select.select([self._near], [], [], 0.01)[0]:
            data = os.read(self._near, 65536)
            self.raw += data
            self._stream.feed(data)
        return "\n".join(line.rstrip() for line in self._screen.display).rstrip()

    def wait_for(self, words):
        return wait_until(lambda: words in (text := self.text()) and text)

    def type(self, keys):
        os.write(self._near, keys)

    def echoes(self):
        return bool(termios.tcgetattr(self._far)[3] & termios.ECHO)

    def finish(self):
        """Waits for the program, and returns its exit status."""
        wait_until(lambda: self.text() is not None and self._process.poll() is not None)
        return self._process.returncode

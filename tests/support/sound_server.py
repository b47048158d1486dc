"""A private PulseAudio server with null sinks, in a folder of its own. Nothing here reaches the user's server."""

import contextlib
import subprocess

from tests.support.programs import wait_until

RATE = 16000
ALSA = """
pcm.room { type pulse; device room.monitor; hint.description "The room" }
pcm.!default { type pulse }
"""


def environment(folder):
    """What points PulseAudio's and ALSA's clients at the server in `folder`, whether or not that is running."""
    (folder / "alsa.conf").write_text(ALSA)
    return {
        "PULSE_SERVER": f"unix:{folder}/socket",
        "PULSE_COOKIE": f"{folder}/cookie",
        "PULSE_RUNTIME_PATH": str(folder),
        "PULSE_STATE_PATH": str(folder),
        "ALSA_CONFIG_PATH": f"{folder}/alsa.conf",
        "DBUS_SESSION_BUS_ADDRESS": f"unix:path={folder}/none",
        "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/none",
    }


class SoundServer:
    """Sound played into the sink `room` is heard at `room.monitor`, the default input. Call environment() first."""

    def __init__(self, folder):
        self._folder = folder
        self._processes = []
        self.room = None

    def start(self):
        options = (
            "-n --daemonize=no --exit-idle-time=-1 --use-pid-file=no --disable-shm --realtime=no --high-priority=no"
        )
        protocol = f"module-native-protocol-unix socket={self._folder}/socket"
        self._spawn("pulseaudio", *options.split(), "-L", protocol)
        wait_until(lambda: subprocess.run(["pactl", "info"], capture_output=True).returncode == 0)
        self.room = self.plug("room")
        self.plug("speaker")
        self.control("set-default-source", "room.monitor")
        self.control("set-default-sink", "speaker")

    def stop(self):
        for process in reversed(self._processes):
            process.terminate()
            process.wait()
        self._processes.clear()

    def control(self, *words):
        return subprocess.run(["pactl", *words], capture_output=True, text=True, check=True).stdout.strip()

    def plug(self, name):
        """Returns the number that unplug() takes."""
        settings = f"sink_name={name} format=float32le rate={RATE} channels=1 norewinds=1"
        return self.control("load-module", "module-null-sink", *settings.split())

    def unplug(self, number):
        self.control("unload-module", number)

    def wait_for_listeners(self, count=1):
        wait_until(lambda: len(self.control("list", "short", "source-outputs").splitlines()) >= count)

    def play(self, path):
        """Returns the player's process at once."""
        return self._spawn("paplay", "--device=room", path)

    def _spawn(self, *words):
        self._processes.append(subprocess.Popen(words, stderr=subprocess.DEVNULL))
        return self._processes[-1]


@contextlib.contextmanager
def running(folder):
    server = SoundServer(folder)
    try:
        server.start()
        yield server
    finally:
        server.stop()

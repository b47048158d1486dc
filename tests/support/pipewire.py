"""A private PipeWire with a null sink, in a folder of its own. It opens no device and no D-Bus."""

import contextlib
import os
import shutil
import subprocess

from tests.support.programs import wait_until

ROOM = """
context.properties = { support.dbus = false }
context.objects = [
  { factory = adapter
    args = { factory.name = support.null-audio-sink node.name = room media.class = Audio/Sink
             audio.position = [ MONO ] audio.rate = 48000 } }
]
"""
# Of WirePlumber's jobs only the linking of streams is left.
WIREPLUMBER = """
context.properties = { support.dbus = false wireplumber.script-engine = lua-scripting }
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert support.* = support/libspa-support }
context.modules = [
  { name = libpipewire-module-protocol-native } { name = libpipewire-module-client-node }
  { name = libpipewire-module-client-device } { name = libpipewire-module-adapter }
  { name = libpipewire-module-metadata } { name = libpipewire-module-session-manager }
]
wireplumber.components = [
  { name = libwireplumber-module-lua-scripting type = module }
  { name = private.lua type = config/lua } { name = policy.lua type = config/lua }
]
"""
DEFAULTS = """
components = {
  metadata = { "libwireplumber-module-metadata", type = "module" },
  defaults = { "libwireplumber-module-default-nodes", type = "module" },
  suspend = { "suspend-node.lua", type = "script/lua" },
}
"""


@contextlib.contextmanager
def running(folder, *settings):
    """Yields the environment of its clients. Sound played into the sink `room` is heard at `room.monitor`.

    Each of `settings` is the text of a file for pipewire.conf.d.
    """
    for name in ("pipewire", "wireplumber"):
        shutil.copytree(f"/usr/share/{name}", folder / name)
    (folder / "pipewire/pipewire.conf.d").mkdir(exist_ok=True)
    for number, text in enumerate([ROOM, *settings]):
        (folder / f"pipewire/pipewire.conf.d/{number}.conf").write_text(text)
    (folder / "wireplumber/wireplumber.conf").write_text(WIREPLUMBER)
    (folder / "wireplumber/private.lua").write_text(DEFAULTS)
    homes = ["HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME", "XDG_STATE_HOME", "PIPEWIRE_RUNTIME_DIR"]
    environment = os.environ | dict.fromkeys(homes, str(folder))
    environment |= dict.fromkeys(["DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"], f"unix:path={folder}/none")
    environment |= {
        "PIPEWIRE_REMOTE": "pipewire-0",
        "PIPEWIRE_CONFIG_DIR": f"{folder}/pipewire",
        "WIREPLUMBER_CONFIG_DIR": f"{folder}/wireplumber",
        "PULSE_RUNTIME_PATH": f"{folder}/pulse",
        "PULSE_SERVER": f"unix:{folder}/pulse/native",
    }

    def has_default():
        return b"room" in subprocess.run(["pactl", "get-default-sink"], env=environment, capture_output=True).stdout

    with contextlib.ExitStack() as stack:
        for program in ("pipewire", "wireplumber", "pipewire-pulse"):
            process = stack.enter_context(subprocess.Popen(program, env=environment))
            stack.callback(process.terminate)
            wait_until((folder / "pipewire-0").exists)
        wait_until(has_default)
        yield environment

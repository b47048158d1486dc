"""Makes and examines media files with FFmpeg's programs, which share no code of ours."""

import json
import re
import shlex
import struct
import subprocess

import numpy as np
from scipy.signal import correlate

QUICK = ("--method", "spectral", "--rt60", "0.6")
UNCHANGED = (*QUICK, "--amount", "0")
PLAIN_GUID = "0100000000001000800000aa00389b71"
B_FORMAT_GUID = "010000002107d3118644c8c1ca000000"


def _call(words, folder=None):
    done = subprocess.run(words, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=300)
    assert done.returncode == 0, done.stderr.decode()
    return done


def ffmpeg(folder, line):
    """Returns its standard output."""
    return _call(["ffmpeg", "-v", "error", "-y", *shlex.split(line)], folder).stdout


def probe(path, *more):
    words = ["ffprobe", "-of", "json", "-show_format", "-show_streams", "-show_chapters", *more, path]
    return json.loads(_call(words).stdout)


def decode(path, channels=1, options=""):
    samples = ffmpeg(path.parent, f"-i {path.name} {options} -f f32le -")
    return np.frombuffer(samples, "<f4").reshape(-1, channels)


def loudness(path):
    """LUFS, after EBU R 128."""
    said = _call(["ffmpeg", "-i", path, "-af", "ebur128", "-f", "null", "-"]).stderr.decode()
    return float(re.findall(r"I: +(\S+) LUFS", said)[-1])


def lag(later, earlier):
    return np.argmax(correlate(later, earlier)) - (len(earlier) - 1)


def chunk(name, data):
    return name + struct.pack("<I", len(data)) + data + bytes(len(data) % 2)


def wav(audio, rate, mask=0, guid=PLAIN_GUID, before=b"", after=b""):
    """The bytes of an extensible WAV file of 16 bits, with further chunks before and after its audio."""
    channels = audio.shape[1]
    form = struct.pack("<HHIIHHHHI", 0xFFFE, channels, rate, rate * 2 * channels, 2 * channels, 16, 22, 16, mask)
    data = chunk(b"data", (audio * 32767).astype("<i2").tobytes())
    return chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", form + bytes.fromhex(guid)) + before + data + after)

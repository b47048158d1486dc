"""Runs the built product from the benchmarks, as a user would. RT60_BUILD names the build folder."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

BUILD = Path(os.environ.get("RT60_BUILD", Path(__file__).parents[1] / "build")).resolve()
COMMAND = str(BUILD / "tools/rt60/rt60")
ENVIRONMENT = os.environ | {"GST_PLUGIN_PATH": str(BUILD / "gst"), "GST_REGISTRY": str(BUILD / "registry.bin")}


def launch_line(elements: str, rate: int, channels: int, flag: str = "-q") -> list[str]:
    """A command that feeds `elements` with the floats on its standard input."""
    source = f"fdsrc blocksize=65536 ! rawaudioparse pcm-format=f32le sample-rate={rate} num-channels={channels}"
    return f"gst-launch-1.0 {flag} {source} ! {elements}".split()


def through(elements: str, audio: np.ndarray, rate: int) -> np.ndarray:
    """`audio` (frames, or frames by channels) after a piece of a launch line: frames by channels."""
    line = launch_line(f"{elements} ! fdsink sync=false", rate, audio.size // len(audio))
    done = subprocess.run(
        line, input=audio.astype("<f4").tobytes(), stdout=subprocess.PIPE, env=ENVIRONMENT, check=True
    )
    return np.frombuffer(done.stdout, "<f4").reshape(len(audio), -1)


def estimate(audio: np.ndarray, rate: int, *options: str) -> list[dict[str, Any]]:
    """The lines that `rt60 estimate` prints for `audio`."""
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        soundfile.write(file.name, audio, rate, "FLOAT")
        line = [COMMAND, "estimate", "--format", "json", *options, file.name]
        printed = subprocess.run(line, stdout=subprocess.PIPE, env=ENVIRONMENT, check=True).stdout
    return [json.loads(text) for text in printed.splitlines()]


def dereverberate(audio: np.ndarray, rate: int, *options: str) -> np.ndarray:
    """What `rt60 dereverb` makes of `audio`."""
    with tempfile.TemporaryDirectory() as folder:
        soundfile.write(f"{folder}/in.wav", audio, rate, "FLOAT")
        subprocess.run(
            [COMMAND, "dereverb", *options, f"{folder}/in.wav", f"{folder}/out.wav"], env=ENVIRONMENT, check=True
        )
        return soundfile.read(f"{folder}/out.wav")[0]

"""Plays recorded speech through simulated rooms, and prints each room's true value beside our estimate.

python3 -m tools.demo COMMAND    COMMAND is the path of the rt60 program.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from tools.bench import acoustics

SAMPLE_RATE = 16000
SPEECH = Path("/usr/share/pocketsphinx/test/data")  # from Debian's pocketsphinx-testdata
ROOMS = {"studio": 0.3, "living room": 0.5, "classroom": 0.8, "lecture hall": 1.2, "church": 2.0}


def speech() -> np.ndarray:
    """Half a minute of a read book and of named playing cards."""
    paths = sorted(SPEECH.glob("librivox/*.wav")) + sorted(SPEECH.glob("cards/*.wav"))
    if not paths:
        sys.exit(f"no recordings in {SPEECH}: install the Debian package pocketsphinx-testdata")
    pieces = [soundfile.read(path)[0] for path in paths]
    return np.concatenate([piece / piece.std() for piece in pieces])


def room(rt60: float, seed: int) -> np.ndarray:
    """A direct sound, then twice its energy in noise that falls by 60 dB in `rt60` seconds."""
    time = np.arange(int(1.3 * rt60 * SAMPLE_RATE)) / SAMPLE_RATE
    response = np.random.default_rng(seed).standard_normal(len(time)) * 10 ** (-3 * time / rt60) * (time > 0.004)
    response[0] = np.sqrt(np.sum(response**2) / 2)
    return response


def recording(rt60: float, seed: int) -> tuple[np.ndarray, float]:
    """Speech in such a room, 50 dB above noise; and the reverberation time that ISO 3382 gives its response."""
    response, dry = room(rt60, seed), speech()
    wet = signal.oaconvolve(dry, response)[: len(dry)]
    wet += np.random.default_rng(seed + 1).standard_normal(len(wet)) * wet.std() * 10 ** (-50 / 20)
    return 0.5 * wet / np.abs(wet).max(), acoustics.parameters(response, SAMPLE_RATE)["rt60"]


def claps(rt60: float, count: int) -> np.ndarray:
    """One every 3 s. Both ears get the direct sound, and each its own reverberation and noise."""
    random = np.random.default_rng(1)
    dry = np.zeros((count, 3 * SAMPLE_RATE))
    dry[:, SAMPLE_RATE : SAMPLE_RATE + 400] = random.standard_normal((count, 400)) * np.exp(-np.arange(400) / 50)
    ears = np.stack([signal.oaconvolve(dry.ravel(), room(rt60, seed))[: dry.size] for seed in (1, 2)], axis=1)
    return 0.5 * ears / np.abs(ears).max() + 3e-5 * random.standard_normal(ears.shape)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        truths = {}
        for seed, (name, rt60) in enumerate(ROOMS.items()):
            audio, truths[name] = recording(rt60, seed)
            soundfile.write(Path(folder) / f"{name}.flac", audio, SAMPLE_RATE)
        command = [sys.argv[1], "estimate", "--format", "json", *(f"{folder}/{name}.flac" for name in ROOMS)]
        lines = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()

    print("Recorded speech, played in simulated rooms. The estimator hears only the result.\n")
    print(f"{'room':14}{'true':>8}{'estimate':>10}{'error':>8}")
    for (name, truth), result in zip(truths.items(), map(json.loads, lines), strict=True):
        answer = result["rt60"]
        said = f"{answer:8.2f} s{100 * (answer / truth - 1):+6.0f} %" if answer else f"  {result['status']}"
        print(f"{name:14}{truth:6.2f} s{said}")
    print("\nNow try a recording of your own: scripts/run talk.flac")


if __name__ == "__main__":
    main()

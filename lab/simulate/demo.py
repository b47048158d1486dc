"""Recorded speech and claps in plain simulated rooms, for the demonstration, the tests and the benchmarks."""

import sys
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from lab.truth import acoustics

SAMPLE_RATE = 16000
SPEECH = Path("/usr/share/pocketsphinx/test/data")  # from Debian's pocketsphinx-testdata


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

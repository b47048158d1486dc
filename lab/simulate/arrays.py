"""A room as a ring of microphones on a table hears it. The diffuse field is a sum of plane waves."""

import numpy as np
from scipy import fft

from lab.simulate.rooms import DIRECT, SPEED_OF_SOUND
from lab.simulate.signals import RATE, Random
from lab.truth import acoustics

WAVES = 96
MARGIN = 16  # samples, more than sound takes from the centre to any microphone


def ring(count: int, diameter: float) -> np.ndarray:
    """Places in metres, one a row."""
    angles = 2 * np.pi * np.arange(count) / count
    return diameter / 2 * np.stack([np.cos(angles), np.sin(angles), np.zeros(count)], 1)


def diffuse(random: Random, x: np.ndarray, places: np.ndarray, direct: int = 0) -> np.ndarray:
    """Samples by microphones. Each sample of `x` comes from a random direction, the first `direct` from one."""
    directions = random.standard_normal((WAVES, 3))
    delays = directions / np.linalg.norm(directions, axis=1, keepdims=True) @ (places - places[0]).T / SPEED_OF_SOUND
    waves = random.integers(WAVES, size=len(x)) * (np.arange(len(x)) >= direct)
    size = fft.next_fast_len(len(x) + 4 * MARGIN, real=True)
    turns = -2j * np.pi * fft.rfftfreq(size, 1 / RATE)[:, None]
    spectra = sum(fft.rfft(x * (waves == k), size)[:, None] * np.exp(turns * delays[k]) for k in range(WAVES))
    return np.asarray(fft.irfft(spectra, size, axis=0)[: len(x)])


def responses(random: Random, h: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Samples by microphones, of which the first hears `h` itself, MARGIN samples late."""
    h = np.pad(h, (MARGIN, 0))
    return diffuse(random, h, places, acoustics.onset(h) + DIRECT)

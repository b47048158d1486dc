"""What the network hears. lib/learned/features.cpp does the same, and a test holds the two together."""

import numpy as np
from scipy import fft

from lab.simulate import fourier
from lab.simulate.signals import RATE

WINDOW, HOP, BANDS = 512, 200, 64
FRAME_RATE = RATE // HOP
LOWEST, HIGHEST = 60.0, 7200.0  # Hz; above this, resamplers differ
PEAK_FALL = 0.005  # nepers of power a frame: 1.7 dB a second
DEPTH = 17.0  # nepers under the peak at which levels are cut off: 74 dB
QUIETEST = 1e-24  # added to every power, so that silence has a logarithm

EDGES = 700 * np.expm1(np.linspace(np.log1p(LOWEST / 700), np.log1p(HIGHEST / 700), BANDS + 2))
CENTRES = EDGES[1:-1]
_BINS = fft.rfftfreq(WINDOW, 1 / RATE)
MEL = np.stack([np.interp(_BINS, EDGES[k : k + 3], [0, 1, 0]) for k in range(BANDS)], 1).astype(np.float32)
_MEL_OF_PARTS = np.repeat(MEL, 2, axis=0)
_HANN = (np.sin(np.pi * (np.arange(WINDOW) + 0.5) / WINDOW) ** 2).astype(np.float32)


def spectra(x: np.ndarray) -> np.ndarray:
    """A row for each whole window of `x`, which is at RATE."""
    frames = np.lib.stride_tricks.sliding_window_view(np.asarray(x, np.float32), WINDOW)[::HOP]
    return fourier.forward(frames * _HANN, WINDOW)


def band_powers(x: np.ndarray) -> np.ndarray:
    """Power in mel bands: frames by BANDS."""
    parts = spectra(x).view(np.float32)  # real and imaginary by turns
    return np.asarray(np.square(parts, out=parts) @ _MEL_OF_PARTS)


def levels(powers: np.ndarray) -> np.ndarray:
    """Log powers (..., frames, BANDS) less a slowly falling peak, so that gain does not matter; about -2.5 to 1.75."""
    level = np.log(powers + np.float32(QUIETEST))
    fall = PEAK_FALL * np.arange(level.shape[-2])[:, None]
    loudest = np.maximum(level.max(-1, keepdims=True), np.log(QUIETEST) + DEPTH)  # silence lies at the cut-off
    peak = np.maximum.accumulate(loudest + fall, axis=-2) - fall
    level -= (peak - 7).astype(np.float32)
    level *= 0.25
    return np.asarray(np.maximum(level, (7 - DEPTH) / 4, out=level))

"""The cues of lib/dereverb/cues.h, from the built library itself."""

import ctypes
from functools import cache

import numpy as np
from scipy import signal

from lab.product import BUILD
from lab.simulate import fourier
from lab.simulate.signals import RATE

HOP, BANDS, COUNT = 256, 96, 8
LEVEL, HEARD, RISE, REGULARITY = 0, 1, 6, 7  # among a band's cues
LOWER_RATES = (8000, 10000, 11250, 12000, 13500)  # at which the library's hop lasts just as long as at RATE


@cache
def _library() -> ctypes.CDLL:
    path = BUILD / "lab/train/dereverb/librt60-cues.so"
    if not path.exists():
        raise FileNotFoundError(f"{path} is missing: build the project first")
    library = ctypes.CDLL(str(path))
    floats = np.ctypeslib.ndpointer(np.float32, flags="C")
    whole = ctypes.c_int
    library.rt60_cues.argtypes = [floats, ctypes.c_size_t, whole, whole, ctypes.c_double, whole, floats, floats]
    library.rt60_band_edge.argtypes = [ctypes.c_size_t]
    library.rt60_band_edge.restype = ctypes.c_size_t
    return library


def hop_at(rate: int) -> int:
    """In samples, which is also the number of the highest bin."""
    return HOP * rate // RATE


def of_sound(
    x: np.ndarray, rt60: float = 0, passes: int = 1, gains: np.ndarray | float = 1, rate: int = RATE
) -> tuple[np.ndarray, np.ndarray]:
    """The cues (frames, BANDS, COUNT) of the last pass through `x` (channels, samples), and their peaks.

    With an `rt60` of 0 the room is estimated. `gains` (frames, BANDS) guide WPE, as the network's do in the element.
    Training leaves them at one, so that its scenes do not depend on the weights. With one of LOWER_RATES, `x` is
    first resampled to it.
    """
    rows = np.empty((x.shape[1] // HOP, BANDS * COUNT + 1), np.float32)
    guide = np.full((len(rows), BANDS), gains, np.float32)
    if rate != RATE:
        x = signal.resample(x[:, : len(rows) * HOP], len(rows) * hop_at(rate), axis=1)
    _library().rt60_cues(np.ascontiguousarray(x.T, np.float32), x.size, rate, len(x), rt60, passes, guide, rows)
    return rows[:, :-1].reshape(-1, BANDS, COUNT), rows[:, -1]


@cache
def edges() -> np.ndarray:
    """The first bin of each band, and the end of the last."""
    return np.array([_library().rt60_band_edge(band) for band in range(BANDS + 1)])


def spectra(x: np.ndarray) -> np.ndarray:
    """The frames of lib/dsp/stft.h for `x` (channels, samples): channels by frames by bins."""
    window = np.sin(np.pi * (np.arange(2 * HOP) + 0.5) / (2 * HOP)) / (2 * HOP)
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(x, ((0, 0), (HOP, 0))), 2 * HOP, 1)[:, ::HOP]
    return fourier.forward(frames * window.astype(np.float32), 2 * HOP)


def band_products(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The mean of Re(a b*) over the channels and each band's bins: frames by BANDS. Of like spectra, the power."""
    products = (a.real * b.real + a.imag * b.imag).mean(0)
    return np.asarray(np.add.reduceat(products[:, :HOP], edges()[:-1], 1) / np.diff(edges()).astype(np.float32))

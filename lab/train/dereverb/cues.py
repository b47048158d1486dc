"""The cues of lib/dereverb/cues.h, from the built library itself."""

import ctypes
from functools import cache

import numpy as np

from lab.product import BUILD

HOP, BANDS, COUNT = 256, 96, 5
LEVEL, HEARD = 0, 1  # among a band's cues


@cache
def _library() -> ctypes.CDLL:
    path = BUILD / "lab/train/dereverb/librt60-cues.so"
    if not path.exists():
        raise FileNotFoundError(f"{path} is missing: build the project first")
    library = ctypes.CDLL(str(path))
    floats = np.ctypeslib.ndpointer(np.float32, flags="C")
    library.rt60_cues.argtypes = [floats, ctypes.c_size_t, ctypes.c_double, ctypes.c_int, floats]
    library.rt60_band_levels.argtypes = [floats, ctypes.c_size_t, floats]
    library.rt60_band_edge.argtypes = [ctypes.c_size_t]
    library.rt60_band_edge.restype = ctypes.c_size_t
    return library


def of_sound(x: np.ndarray, rt60: float = 0, passes: int = 1) -> tuple[np.ndarray, np.ndarray]:
    """The cues (frames, BANDS, COUNT) of the last pass, and their peaks. With an `rt60` of 0 the room is estimated."""
    rows = np.empty((len(x) // HOP, BANDS * COUNT + 1), np.float32)
    _library().rt60_cues(np.ascontiguousarray(x, np.float32), len(x), rt60, passes, rows)
    return rows[:, :-1].reshape(-1, BANDS, COUNT), rows[:, -1]


def band_levels(x: np.ndarray) -> np.ndarray:
    """Natural logarithms of mean powers: frames by BANDS."""
    rows = np.empty((len(x) // HOP, BANDS), np.float32)
    _library().rt60_band_levels(np.ascontiguousarray(x, np.float32), len(x), rows)
    return rows


def edges() -> np.ndarray:
    """The first bin of each band, and the end of the last."""
    return np.array([_library().rt60_band_edge(band) for band in range(BANDS + 1)])

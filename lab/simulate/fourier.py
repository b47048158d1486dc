"""Real float32 transforms along the last axis, by FFTW: several times as quick as SciPy's on long signals."""

from functools import cache
from typing import Any

import numpy as np
import pyfftw


def quick_size(length: int) -> int:
    """A size of at least `length` from a short list, so that few plans are needed."""
    unit = 1 << max(0, length.bit_length() - 4)
    return next(unit * k for k in (8, 9, 10, 12, 14, 16) if unit * k >= length)


@cache
def _plan(rows: tuple[int, ...], size: int, forward: bool) -> Any:
    real = pyfftw.empty_aligned((*rows, size), np.float32)
    bins = pyfftw.empty_aligned((*rows, size // 2 + 1), np.complex64)
    # An estimated plan is the same in every run, and so is its rounding.
    if forward:
        return pyfftw.FFTW(real, bins, flags=["FFTW_ESTIMATE"])
    return pyfftw.FFTW(bins, real, direction="FFTW_BACKWARD", flags=["FFTW_ESTIMATE"])


def forward(x: np.ndarray, size: int) -> np.ndarray:
    """The spectrum of `x` padded with zeros to `size`."""
    plan = _plan(x.shape[:-1], size, True)
    plan.input_array[..., : x.shape[-1]] = x
    plan.input_array[..., x.shape[-1] :] = 0
    plan.execute()
    return np.array(plan.output_array)


def inverse(bins: np.ndarray, length: int) -> np.ndarray:
    """The first `length` samples of the signal whose spectrum, of an even size, is `bins`."""
    size = 2 * (bins.shape[-1] - 1)
    plan = _plan(bins.shape[:-1], size, False)
    plan.input_array[...] = bins
    plan.execute()
    return np.asarray(plan.output_array[..., :length] * np.float32(1 / size))

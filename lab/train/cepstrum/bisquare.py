"""Robust polynomial regression."""

import numpy as np

TUNING = 4.685  # Tukey's constant: 95 % as efficient as least squares on Gaussian errors.
MAD_PER_SIGMA = 0.6745


def fit_polynomial(x: np.ndarray, y: np.ndarray, order: int = 2) -> np.ndarray:
    """Coefficients, lowest power first, by iteratively reweighted least squares with bisquare weights.

    Residuals are relative to `y`, which must be positive: a decay time's error grows with it.
    """
    if len(np.unique(x)) <= 2 * order + 1:
        raise ValueError(f"{len(np.unique(x))} different values are too few to fit a polynomial of order {order}")
    design = np.vander(x, order + 1, increasing=True) / y[:, None]
    root_weights = np.ones(len(y))
    for _ in range(100):
        coefficients: np.ndarray = np.linalg.lstsq(design * root_weights[:, None], root_weights, rcond=None)[0]
        residuals = design @ coefficients - 1
        limit = max(TUNING * float(np.median(np.abs(residuals))) / MAD_PER_SIGMA, 1e-9)
        previous, root_weights = root_weights, np.maximum(0, 1 - (residuals / limit) ** 2)
        if np.allclose(previous, root_weights, atol=1e-7):
            break
    return coefficients

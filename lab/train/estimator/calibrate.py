"""Turns the network's own doubt into intervals, on rooms and sounds that it was not fitted on."""

import logging

import numpy as np
import torch

from lab.train.archive import Arrays
from lab.train.estimator.features import FRAME_RATE
from lab.train.estimator.mixing import SOUNDS, Mixer
from lab.train.estimator.model import Network
from lab.train.estimator.task import stacked

# Sound: seconds, scenes, the share of them that intervals must hold, and the least half width (a log ratio).
# The floor stands for what no length of listening removes: a room's own oddities, and instruments' own decays.
# The speech scenes are harder than most recordings: half are noisy, some are processed. So 88 % of them will do.
PLANS = {
    "speech": (12, 900, 0.88, 0.09),
    "claps": (12, 150, 0.92, 0.06),
    "music": (20, 400, 0.9, 0.2),
    "other": (12, 300, 0.95, 0.3),
}
PARTS = 2


def least_factor(errors: np.ndarray, spreads: np.ndarray, floor: float, share: float) -> float:
    """The least factor with which hypot(floor, factor * spreads) holds `share` of `errors`."""
    return float(np.quantile(np.sqrt(np.maximum(errors**2 - floor**2, 0)) / spreads, share))


def _errors(network: Network, mixer: Mixer, sound: str, seconds: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The errors of log rt60, and the sizes that the network expected of them."""
    random = np.random.default_rng(SOUNDS.index(sound))
    errors, expected = [], []
    for _ in range(count // 10):
        levels, truth, sounds = stacked([mixer.scene(random, sound, seconds * FRAME_RATE) for _ in range(10)])
        with torch.no_grad():
            values, spreads, _ = network.judge(network.evidence(levels, PARTS).cumsum(1))
        errors.append((values - truth[:, None])[sounds > 0, :, 0].flatten().numpy())
        expected.append(spreads[sounds > 0, :, 0].exp().flatten().numpy())
    return np.concatenate(errors), np.concatenate(expected)


def intervals(network: Network, mixer: Mixer) -> Arrays:
    """A factor and a floor for each of SOUNDS; `nothing` is given those of `other`."""
    fitted = {}
    for sound, (seconds, count, share, floor) in PLANS.items():
        fitted[sound] = (least_factor(*_errors(network, mixer, sound, seconds, count), floor, share), floor)
        logging.info("intervals on %s: factor %.2f, floor %.2f", sound, *fitted[sound])
    factors, floors = np.array([fitted.get(sound, fitted["other"]) for sound in SOUNDS]).T
    return {"interval.factor": factors, "interval.floor": floors}

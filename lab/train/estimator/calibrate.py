"""Scales the network's own intervals so that they hold the truth on rooms and sounds that it was not fitted on."""

import logging

import numpy as np
import torch

from lab.train.archive import Arrays
from lab.train.estimator.mixing import SOUNDS
from lab.train.estimator.model import Network
from lab.train.estimator.validate import Validation

# Sound: its suites, and the least margin (a log ratio). That floor stands for what no length of listening removes: a
# room's own oddities, and instruments' own decays.
PLANS = {
    "speech": (("speech", "short", "noisy", "close", "calls"), 0.07),
    "claps": (("claps",), 0.06),
    "music": (("music",), 0.12),
    "other": (("other",), 0.25),
}
HELD = 0.9


def least_factor(errors: np.ndarray, margins: np.ndarray, floor: float, share: float) -> float:
    """The least factor with which hypot(floor, factor * margins) holds `share` of `errors`."""
    return float(np.quantile(np.sqrt(np.maximum(errors**2 - floor**2, 0)) / margins, share))


def intervals(network: Network, validation: Validation) -> Arrays:
    """A factor and a floor for each of SOUNDS. Those that have no room are given the ones of `other`."""
    results, fitted = validation.run(network), {}
    for sound, (suites, floor) in PLANS.items():
        misses = torch.cat([results[name][1].targets[:, 0] - results[name][0].values[:, 0] for name in suites])
        below, above = torch.cat([results[name][0].margins for name in suites]).T
        margins, known = torch.where(misses < 0, below, above), ~misses.isnan()
        fitted[sound] = (least_factor(misses[known].numpy(), margins[known].numpy(), floor, HELD), floor)
        logging.info("intervals on %s: factor %.2f, floor %.2f", sound, *fitted[sound])
    factors, floors = np.array([fitted.get(sound, fitted["other"]) for sound in SOUNDS]).T
    return {"interval.factor": factors, "interval.floor": floors}

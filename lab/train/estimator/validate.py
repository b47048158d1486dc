"""Scores a network on rooms, talkers, noises and instruments that it was not fitted on."""

import numpy as np
import torch

from lab.train.estimator import chain
from lab.train.estimator.features import FRAME_RATE
from lab.train.estimator.mixing import Mixer
from lab.train.estimator.model import Network
from lab.train.estimator.task import stacked

# Name: sound, seconds, signal-to-noise ratios, scenes, recording chain.
SUITES = {
    "speech": ("speech", 12, (40,), 300, chain.plain),
    "noisy": ("speech", 8, (18, 12, -1), 450, chain.plain),
    "music": ("music", 20, (40,), 200, chain.plain),
    "claps": ("claps", 12, (45,), 50, chain.plain),
    "processed": ("speech", 12, (20, 40), 200, chain.overdone),
}


class Validation:
    def __init__(self, mixer: Mixer) -> None:
        random = np.random.default_rng(0)
        self.suites = {
            name: stacked([mixer.scene(random, sound, s * FRAME_RATE, snrs[k % len(snrs)], way) for k in range(count)])
            for name, (sound, s, snrs, count, way) in SUITES.items()
        }

    def report(self, network: Network) -> str:
        """Median and mean error of the log of `rt60` in each suite, and the other figures' medians on speech."""
        text = ""
        for name, (levels, truth, _) in self.suites.items():
            with torch.no_grad():
                values = torch.cat([network.judge(network.evidence(x, 1))[0][:, 0] for x in levels.split(16)])
            errors = 100 * (values - truth).abs()
            text += f"; {name} {errors[:, 0].median():.1f} {errors[:, 0].mean():.1f}"
            if name == "speech":
                text += " (" + " ".join(f"{e:.0f}" for e in errors[:, 1:].median(0).values) + ")"
        return text

"""Scores a network on rooms, talkers, noises, instruments and processors that it was not fitted on."""

from dataclasses import replace

import numpy as np
import torch

from lab.train.estimator.features import FRAME_RATE
from lab.train.estimator.mixing import Mixer, Recipe
from lab.train.estimator.model import Network, Prediction
from lab.train.estimator.task import Batch, stacked


def _plain(kind: str, least: float, most: float) -> Recipe:
    return Recipe(kind, (least, (least + most) / 2, most), coloured=0, processed=0)


# Name: recipe, seconds, scenes.
SUITES = {
    "speech": (_plain("speech", 35, 45), 12, 400),
    "short": (_plain("speech", 25, 35), 3, 300),
    "noisy": (_plain("speech", -4, 22), 8, 300),
    "close": (_plain("close speech", 30, 55), 12, 170),
    "calls": (Recipe("call", coloured=0), 12, 220),
    "music": (_plain("music", 35, 45), 36, 100),
    "claps": (_plain("claps", 40, 50), 12, 60),
    "other": (_plain("busy", 20, 50), 12, 100),
    "outdoors": (_plain("outdoors", 40, 60), 12, 80),
    "mixes": (_plain("mix", 50, 70), 12, 24),
    "talkers": (replace(_plain("speech", -4, 22), neighbours=1), 8, 120),
    "squeezed": (replace(_plain("speech", 35, 45), processed=1), 12, 100),
}


def _predicted(network: Network, batch: Batch) -> Prediction:
    with torch.no_grad():
        parts = [network.predict(network.evidence(levels, 1)[0]) for levels in batch.levels.split(10)]
    return Prediction(*(torch.cat(field)[:, 0] for field in zip(*parts, strict=True)))


class Validation:
    def __init__(self, mixer: Mixer) -> None:
        random = np.random.default_rng(0)
        self.suites = {
            name: stacked([mixer.scene(random, recipe, seconds * FRAME_RATE) for _ in range(count)])
            for name, (recipe, seconds, count) in SUITES.items()
        }

    def run(self, network: Network) -> dict[str, tuple[Prediction, Batch]]:
        return {name: (_predicted(network, batch), batch) for name, batch in self.suites.items()}

    def report(self, network: Network) -> str:
        """For each suite, in per cent: sounds named right; the median and mean error of the log of `rt60`, truths
        inside the interval and its median width; and the median errors of the last four targets."""
        text = ""
        for name, (said, batch) in self.run(network).items():
            text += f"\n  {name:9}{100 * (said.sounds.argmax(1) == batch.sounds).float().mean():4.0f}"
            misses = batch.targets - said.values
            known = ~misses[:, 0].isnan()
            if known.any():
                miss, (below, above) = misses[known, 0], said.margins[known].T
                held = ((-below <= miss) & (miss <= above)).float().mean()
                figures = [miss.abs().median(), miss.abs().mean(), held, (below + above).median()]
                text += "".join(f"{100 * x:7.1f}" for x in [*figures, *misses[:, -4:].abs().nanmedian(0).values])
        return text

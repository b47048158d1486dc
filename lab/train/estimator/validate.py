"""Scores a network on collections of rooms, talkers, noises, instruments and processors that it was not fitted on."""

import numpy as np
import torch
from torch import Tensor

from lab.train.estimator import calibration
from lab.train.estimator.features import FRAME_RATE
from lab.train.estimator.loss import Truth, truth_of
from lab.train.estimator.mixing import Mixer, Recipe, Scene
from lab.train.estimator.model import FRAMES_PER_STEP, Network, Prediction

DRR = -3  # among the targets


def _plain(kind: str, least: float, most: float) -> Recipe:
    return Recipe(kind, (least, (least + most) / 2, most), coloured=0, processed=0, edited=0)


# Name: recipe, seconds, scenes.
SUITES = {
    "speech": (_plain("speech", 35, 45), 14, 250),
    "short": (_plain("speech", 25, 35), 3, 200),
    "noisy": (_plain("speech", -4, 22), 8, 200),
    "close": (_plain("close speech", 30, 55), 14, 150),
    "calls": (Recipe("call", coloured=0, edited=0), 14, 240),
    "music": (_plain("music", 35, 45), 36, 160),
    "claps": (_plain("claps", 10, 50), 12, 80),
    "other": (_plain("busy", 20, 50), 12, 80),
    "long": (_plain("long speech", 35, 55), 36, 80),
    "outdoors": (_plain("outdoors", 40, 60), 12, 60),
}


def _listen(network: Network, scenes: list[Scene]) -> tuple[Tensor, Tensor]:
    """The evidence of each whole scene, and the logits of speech in its steps."""
    levels = torch.from_numpy(np.stack([scene.levels for scene in scenes], 1)).to(network.first.weight.device)
    parts = [network.listen(rows, []) for rows in levels.split(20, 1)]
    return torch.cat([part[0].sum(1) for part in parts]), torch.cat([part[1] for part in parts])


class Validation:
    """Each suite has the scenes that SUITES says, multiplied by `size`."""

    def __init__(self, mixer: Mixer, size: int = 1) -> None:
        random = np.random.default_rng(0)
        self._suites = {
            name: [mixer.scene(random, recipe, seconds * FRAME_RATE) for _ in range(size * count)]
            for name, (recipe, seconds, count) in SUITES.items()
        }

    @torch.no_grad()
    def run(self, network: Network) -> dict[str, tuple[Prediction, Truth]]:
        device = network.first.weight.device
        return {
            name: (network.predict(_listen(network, scenes)[0]), truth_of(scenes, device))
            for name, scenes in self._suites.items()
        }

    @torch.no_grad()
    def calibrate(self, network: Network) -> None:
        """On the processor."""
        evidence, logits, active = [], [], []
        for scenes in self._suites.values():
            sums, speaking = _listen(network, scenes)
            evidence.append(sums)
            if scenes[0].sound == calibration.SPEECH:
                logits += list(speaking)
                active += [torch.from_numpy(scene.active.reshape(-1, FRAMES_PER_STEP).mean(1)) for scene in scenes]
        truth = truth_of([scene for scenes in self._suites.values() for scene in scenes], torch.device("cpu"))
        calibration.calibrate(network.calibration, network.predict(torch.cat(evidence)), truth, logits, active)

    def figures(self, network: Network) -> dict[str, float]:
        """In per cent, each suite's mean error of the log of `rt60`, and how often the sound is named wrongly. Then the
        median error of the DRR in dB."""
        results, figures = self.run(network), {}
        for name, (said, truth) in results.items():
            if not (misses := (truth.targets - said.values)[:, 0].abs()).isnan().all():
                figures[name] = 100 * float(misses.nanmean())
        misnamed = torch.cat([said.sounds.argmax(1) != truth.sounds for said, truth in results.values()])
        said, truth = results["speech"]
        drr = 10 * (truth.targets - said.values)[:, DRR].abs().median()
        return figures | {"misnamed": 100 * float(misnamed.float().mean()), "drr": float(drr)}

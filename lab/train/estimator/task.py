"""Batches of mixed scenes, and the loss on them."""

from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor

from lab.simulate.signals import Random
from lab.train.estimator import chain
from lab.train.estimator.features import FRAME_RATE
from lab.train.estimator.mixing import Mixer, Scene
from lab.train.estimator.model import Network, targets

# A step's scenes: seconds, and the sounds that get that long. Music needs longer to give its room away.
Batch = tuple[tuple[int, tuple[str, ...]], ...]
BROAD: Batch = (
    (6, ("speech",) * 14 + ("claps", "other", "nothing")),
    (12, ("speech",) * 3 + ("music",) * 4),
    (18, ("speech", "music")),
)
# The hard scenes of BROAD drown out the last few per cent on clear speech, so the later rounds have more of that.
CLEAR: Batch = (
    (6, ("noisy speech",) * 7 + ("speech",) * 2 + ("claps", "other", "nothing")),
    (12, ("clear speech",) * 9 + ("music",) * 2),
    (18, ("music",)),
)
# Processed sound is rare in both, too rare for the network to learn when to doubt it. The last round adds some.
ROUGH: Batch = (*CLEAR, (12, ("processed speech",) * 4))
PARTS = 3  # a scene is also judged on its first third and two thirds, which teaches how doubt shrinks
PART_WEIGHTS = torch.tensor([0.15, 0.25, 0.6])
IMPORTANCE = torch.tensor([3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.25, 0.45, 0.3])  # of rooms.FIGURES


def stacked(scenes: list[Scene]) -> tuple[Tensor, Tensor, Tensor]:
    """Levels, targets and sounds."""
    levels, figures = np.stack([s.levels for s in scenes]), np.stack([s.figures for s in scenes])
    return torch.from_numpy(levels), targets(torch.from_numpy(figures)), torch.tensor([s.sound for s in scenes])


def _loss(network: Network, scenes: list[Scene]) -> Tensor:
    levels, truth, sounds = stacked(scenes)
    values, spreads, logits = network.judge(network.evidence(levels, PARTS).cumsum(1))
    errors = (values - truth[:, None]).abs()
    # Half way between plain error and the Laplace likelihood, which would give up on the hard scenes.
    accuracy = errors * torch.exp(-0.5 * spreads.detach().clamp(min=-3.2))
    honesty = (errors.detach() + 0.004) * torch.exp(-spreads) + spreads
    figures = ((accuracy + 0.08 * honesty) * IMPORTANCE).sum(2) * (sounds > 0)[:, None]
    naming = torch.nn.functional.cross_entropy(logits.mT, sounds[:, None].expand(-1, PARTS), reduction="none")
    return ((figures + 0.25 * naming) * PART_WEIGHTS).sum()


def _scene(mixer: Mixer, random: Random, sound: str, frames: int) -> Scene:
    if sound == "clear speech":
        return mixer.scene(
            random,
            "speech",
            frames,
            random.triangular(28, 40, 62),
            chain.plain if random.random() < 0.6 else chain.recorded,
        )
    if sound == "processed speech":
        return mixer.scene(random, "speech", frames, random.uniform(14, 45), chain.overdone)
    if sound == "noisy speech":
        return mixer.scene(random, "speech", frames, random.uniform(-5, 24))
    return mixer.scene(random, sound, frames)


def losses(network: Network, mixer: Mixer, batch: Batch, random: Random) -> Iterator[Tensor]:
    """The parts of one step's loss."""
    count = sum(len(sounds) for _, sounds in batch)
    for seconds, sounds in batch:
        yield _loss(network, [_scene(mixer, random, sound, seconds * FRAME_RATE) for sound in sounds]) / count

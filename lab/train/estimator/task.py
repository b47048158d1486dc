"""Batches of mixed scenes, and the loss on them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy

from lab.simulate.signals import Random
from lab.train.estimator.features import FRAME_RATE
from lab.train.estimator.mixing import SOUNDS, Mixer, Recipe, Scene
from lab.train.estimator.model import FRAMES_PER_STEP, Network, Prediction, targets

CLEAR = Recipe("speech", (26, 40, 62), coloured=0.4, processed=0.02)
NOISY = Recipe("speech", (-6, 10, 28))
CLOSE = Recipe("close speech", (10, 42, 66), processed=0.04)
CALL, MUSIC = Recipe("call", coloured=0.4), Recipe("music")
# A step's scenes: seconds, and for each scene the recipes that it is drawn from.
Plan = tuple[tuple[float, tuple[tuple[Recipe, ...], ...]], ...]
BATCH: Plan = (
    (
        6,
        (
            *[(NOISY,)] * 7,
            *[(CLEAR,)] * 4,
            (CLOSE,),
            (CALL,),
            (Recipe("claps"), Recipe("claps"), Recipe("bursts")),
            (Recipe("busy"),),
            (Recipe("outdoors"),),
            (Recipe("steady"), Recipe("steady"), Recipe("sweeps"), Recipe("mix"), Recipe("mix"), MUSIC),
        ),
    ),
    (
        12,
        (
            *[(CLEAR,)] * 4,
            *[(CLOSE,)] * 2,
            *[(CALL,)] * 3,
            (MUSIC,),
            (MUSIC, NOISY, Recipe("busy"), Recipe("outdoors"), Recipe("outdoors"), Recipe("mix"), Recipe("claps")),
        ),
    ),
    (36, ((MUSIC, MUSIC, MUSIC, Recipe("long speech")),)),
)
# More of the driest and the longest rooms, and of machines, whose throbbing can pass for claps.
WIDER_BATCH: Plan = (
    *BATCH,
    (12, ((replace(CLEAR, rooms=(0.12, 0.3)),), (replace(CLEAR, rooms=(2.5, 6)),), (Recipe("steady"),))),
)
# Other talkers as noise, and more compressors and gates. Scenes are shorter than the stored pieces, so that a piece
# does not always start on the same step, which helps the network to learn it by heart.
FRESH_BATCH: Plan = (
    (6, (*[(replace(NOISY, neighbours=0.3),)] * 8, *BATCH[0][1][8:])),
    (
        11.4,
        (
            *BATCH[1][1],
            (replace(CLEAR, processed=1),),
            (replace(CLEAR, rooms=(0.12, 0.3)), replace(CLEAR, rooms=(2.5, 6)), Recipe("steady"), CALL),
        ),
    ),
    (34.2, BATCH[2][1]),
)
PARTS = 3  # a scene is also judged on its first third and two thirds, which teaches how doubt shrinks
PART_WEIGHTS = torch.tensor([0.17, 0.23, 0.6])
TAIL = 0.05  # the share of truths that lies beyond each end of the interval
SPEECH = SOUNDS.index("speech")
BACKGROUNDS = [SOUNDS.index(sound) for sound in ("nothing", "other", "no-room")]


class Batch(NamedTuple):
    levels: Tensor
    targets: Tensor  # NaN where there is none
    sounds: Tensor
    active: Tensor  # by step
    unheard: Tensor


def importance_of(drr: float, snr: float) -> Tensor:
    """The weight of each target in the loss."""
    return torch.tensor([3, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.2, 0.4, drr, 0.3, snr])


def stacked(scenes: list[Scene]) -> Batch:
    return Batch(
        torch.from_numpy(np.stack([s.levels for s in scenes])),
        targets(torch.from_numpy(np.stack([s.figures for s in scenes]))),
        torch.tensor([s.sound for s in scenes]),
        torch.from_numpy(np.stack([s.active.reshape(-1, FRAMES_PER_STEP).mean(1, np.float32) for s in scenes])),
        torch.tensor([float(s.unheard) for s in scenes]),
    )


def _figures_loss(said: Prediction, batch: Batch, importance: Tensor) -> Tensor:
    known = ~batch.targets.isnan()[:, None]
    misses = batch.targets.nan_to_num()[:, None] - said.values
    errors = misses.abs()
    # Half way between plain error and the Laplace likelihood, which would give up on the hard scenes.
    scale = torch.exp(-0.5 * said.spreads.detach().clamp(min=-3.2))
    honesty = (errors.detach() + 0.004) * torch.exp(-said.spreads) + said.spreads
    figures = ((errors * scale + 0.08 * honesty) * importance * known).sum(2)
    # The pinball loss, which is least where each end of the interval is its quantile.
    beyond = misses[..., :1].detach() * torch.tensor([-1, 1]) - said.margins
    pinball = torch.maximum((1 - TAIL) * beyond, -TAIL * beyond).sum(2) * scale[..., 0]
    dryness = binary_cross_entropy_with_logits(said.unheard, batch.unheard[:, None].expand(-1, PARTS), reduction="none")
    return figures + (3 * pinball + 0.2 * dryness) * known[..., 0]


def _naming_loss(logits: Tensor, batch: Batch, sounding: Tensor) -> Tensor:
    """A stretch in which the sound is absent may be any kind of background."""
    named = cross_entropy(logits.mT, batch.sounds[:, None].expand(-1, logits.shape[1]), reduction="none")
    background = logits.logsumexp(2) - logits[..., BACKGROUNDS].logsumexp(2)
    return torch.where(sounding, named, background)


def _loss(network: Network, batch: Batch, importance: Tensor) -> Tensor:
    evidence, speaking = network.evidence(batch.levels, PARTS)
    said = network.predict(torch.cat([evidence.cumsum(1), evidence[:, 1:]], 1))
    whole = Prediction(*(part[:, :PARTS] for part in said))
    activity = batch.active.unflatten(1, (PARTS, -1)).sum(2)
    sounding = torch.cat([activity.cumsum(1), activity[:, 1:]], 1) > 0
    naming = _naming_loss(said.sounds, batch, sounding)
    figures = _figures_loss(whole, batch, importance)
    pooled = (figures * sounding[:, :PARTS] + 0.25 * naming[:, :PARTS]) * PART_WEIGHTS
    spoken = batch.active * (batch.sounds == SPEECH)[:, None]
    detection = binary_cross_entropy_with_logits(speaking, spoken, reduction="none").mean(1)
    return pooled.sum() + 0.06 * naming[:, PARTS:].sum() + 0.3 * detection.sum()


def losses(network: Network, mixer: Mixer, plan: Plan, importance: Tensor, random: Random) -> Iterator[Tensor]:
    """The parts of one step's loss."""
    count = sum(len(scenes) for _, scenes in plan)
    for seconds, choices in plan:
        recipes = [among[random.integers(len(among))] for among in choices]
        batch = stacked([mixer.scene(random, recipe, round(seconds * FRAME_RATE)) for recipe in recipes])
        yield _loss(network, batch, importance) / count

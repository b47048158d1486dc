"""Batches of stored scenes, and the loss on them."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from lab.simulate.signals import Random
from lab.train.dereverb import cues, scenes
from lab.train.dereverb.loss import SEGMENT, Measures
from lab.train.dereverb.model import LOOK_AHEAD, Network, level_of

ROWS, FRAMES = 2, 12 * SEGMENT  # of a batch, which is small enough for the processor's cache
RUN_UP = SEGMENT  # frames before those that count, unless a row starts where its scene does
LEAST_PRESENCE = 0.2  # sound that should be left alone still teaches the gains a little, in case it is mistaken
SURELY_ABSENT, SURELY_PRESENT = 0.15, 0.6  # as in lib/dereverb/neural_suppressor.cpp
NAMING_WEIGHT = 0.5
LIVE_SHARE = 0.75  # of the loss; the rest is for the gains with look-ahead


@dataclass(frozen=True)
class Aim:
    """The weights of the spectral, audible and envelope measures, and what the first of them wants when denoising."""

    keeping_noise: tuple[float, float, float] = (12, 1.2, 4)
    denoising: tuple[float, float, float] = (20, 0.8, 4)
    continuity: tuple[float, float] = (0, 0)  # when denoising: of speech that is chopped, and of sound left in pauses
    shortfall: float = 0  # when denoising: of speech that comes out too quiet
    by_turns: bool = False  # a batch judges the gains either without or with look-ahead, which is quicker than both
    shortened: float = 1  # from 0, for the room's first 50 ms, to 1, for its decay cut to scenes.SHORT_RT60
    phase: float = 0.3  # how far a cell is turned down if its phase is wrong, which no gain can mend


class Batch(NamedTuple):
    values: Tensor
    wanted: Tensor  # log powers against the peak
    cosines: Tensor
    peaks: Tensor
    labels: Tensor
    run_ups: list[int]


class Task:
    def __init__(self, shards: list[Path], aim: Aim) -> None:
        def load(name: str) -> list[np.ndarray]:
            return [scene for shard in shards for scene in np.asarray(np.load(shard / f"{name}.npy", mmap_mode="r"))]

        self._stored = [load(name) for name in ("cues", "wanted", "cosines", "frames")]
        self._measures = Measures()
        self._aim = aim

    def batch(self, random: Random) -> Batch:
        span = RUN_UP + FRAMES + LOOK_AHEAD
        chosen = random.integers(len(self._stored[0]), size=ROWS)
        starts = np.clip(random.integers(-span // 5, len(self._stored[0][0]) - span * 4 // 5, size=ROWS), 0, None)
        starts = np.minimum(starts, len(self._stored[0][0]) - span)
        values, below, cosines, frames = (
            torch.from_numpy(np.stack([kind[k][s : s + span] for k, s in zip(chosen, starts, strict=True)])).float()
            for kind in self._stored
        )
        values *= scenes.STEP
        wanted = (scenes.WANTED_TOP - scenes.WANTED_STEP * below).permute(3, 0, 1, 2).contiguous()
        wanted[0].clamp_(min=-17)  # where the cues' levels end
        # Another microphone. The ratios among the cues stay as they are.
        knots = torch.tensor(random.normal(0, 0.3, (ROWS, 1, 7)).cumsum(2), dtype=torch.float32)
        colour = torch.nn.functional.interpolate(knots - knots[..., :3].mean(2, True), cues.BANDS, mode="linear")
        colour = colour * (level_of(values) > -16)
        values[..., cues.LEVEL] += colour / 4
        run_ups = (RUN_UP * (starts > 0)).tolist()
        return Batch(values, wanted + colour, cosines * scenes.COSINE_STEP, frames[..., 0], frames[..., 1], run_ups)

    def losses(self, network: Network, batch: Batch, ahead: int) -> tuple[Tensor, Tensor]:
        """Without look-ahead (0) or with it (1): the measures in the order of Aim, and the error in naming a room."""
        (keeping, removing), logits = network(batch.values, ahead)

        def counted(x: Tensor, later: int = 0) -> Tensor:
            return torch.stack([row[s + later : s + later + FRAMES] for row, s in zip(x, batch.run_ups, strict=True)])

        peaks, labels, chance = (
            counted(batch.peaks)[..., None],
            counted(batch.labels),
            counted(logits).detach().sigmoid(),
        )
        noisy, cut, shortened = (counted(x) + peaks for x in batch.wanted)
        total = (noisy.exp() @ self._measures.widths).mean(1)
        scale = torch.maximum(total.log(), peaks.amax((1, 2)) - 5)[:, None, None]
        after_wpe = counted(level_of(batch.values)) + peaks - scale
        removed = counted(batch.values[..., cues.HEARD])
        keeping, removing = (2 * counted(gains, ahead * LOOK_AHEAD) for gains in (keeping, removing))

        presence = torch.maximum(labels, chance.clamp(min=LEAST_PRESENCE))[..., None]
        level = after_wpe + (1 - presence) * removed + presence * keeping
        terms = self._measured(level, level.exp(), noisy - scale, 1, (noisy - scale).exp())

        presence = ((chance - SURELY_ABSENT) / (SURELY_PRESENT - SURELY_ABSENT)).clamp(0, 1)
        before = after_wpe + (1 - torch.maximum(labels, presence)[..., None]) * removed
        level, reference = before + removing, (cut - scale).exp()
        wanted = torch.lerp(cut, self._as_loud(shortened, cut), self._aim.shortened) - scale
        power, kept = level.exp(), 1 - self._aim.phase * (1 - counted(batch.cosines))
        terms += self._measured(level, power, wanted, kept, reference)
        terms += self._measures.continuity(power, reference, before.exp())
        terms.append(self._measures.shortfall(power, reference))

        naming = torch.nn.functional.binary_cross_entropy_with_logits(counted(logits), labels, reduction="none")
        return torch.stack(terms).mean(1), (naming * (2 - labels)).mean()  # harm to other sound is worse

    def _as_loud(self, level: Tensor, other: Tensor) -> Tensor:
        """Or nearly, since the gains cannot go far above one. Otherwise far talkers would come out faint."""
        power, other_power = ((x.exp() @ self._measures.widths).sum(1) for x in (level, other))
        return level + (other_power / power).log().clamp(0, 0.7)[:, None, None]

    def _measured(
        self, level: Tensor, power: Tensor, wanted: Tensor, kept: Tensor | float, reference: Tensor
    ) -> list[Tensor]:
        """Only the spectral measure is against the levels `wanted`; the others are against the powers `reference`."""
        return [
            self._measures.spectral(level, wanted, kept),
            self._measures.audible(power, reference),
            self._measures.envelopes(power, reference),
        ]

    def step(self, network: Network, batches: int, random: Random) -> Iterator[Tensor]:
        """The parts of one step's loss."""
        aim = self._aim
        weights = torch.tensor([*aim.keeping_noise, *aim.denoising, *aim.continuity, aim.shortfall])
        for _ in range(batches):
            batch = self.batch(random)
            shares = {0: LIVE_SHARE, 1: 1 - LIVE_SHARE}
            if aim.by_turns:
                shares = {int(random.random() > LIVE_SHARE): 1}
            for ahead, share in shares.items():
                terms, naming = self.losses(network, batch, ahead)
                yield share * (terms @ weights + NAMING_WEIGHT * naming) / (2 * batches)

    def report(self, network: Network) -> str:
        """On fixed batches: the measures without look-ahead, and the naming."""
        random = np.random.default_rng(0)
        with torch.no_grad():
            terms, naming = zip(*(self.losses(network, self.batch(random), 0) for _ in range(60)), strict=True)
        return "; " + " ".join(f"{term:.4f}" for term in (*torch.stack(terms).mean(0), torch.stack(naming).mean()))

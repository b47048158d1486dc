"""Batches of stored scenes, and the loss on them."""

from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from lab.simulate.signals import Random
from lab.train.dereverb import cues, scenes
from lab.train.dereverb.loss import SEGMENT, Measures
from lab.train.dereverb.model import LOOK_AHEAD, Network, level_of

ROWS, FRAMES = 10, 11 * SEGMENT  # of a batch
RUN_UP = SEGMENT  # frames before those that count, unless a row starts where its scene does
WEIGHTS = torch.tensor([14.0, 1.0, 4.0, 0.25])  # spectral, audible, envelopes, presence
LEAST_PRESENCE = 0.2  # sound that should be left alone still teaches the gains a little, in case it is mistaken

Batch = tuple[Tensor, Tensor, Tensor, Tensor, Tensor]  # cues, wanted levels, peaks, labels, run-ups


class Task:
    def __init__(self, shards: list[Path]) -> None:
        def load(name: str) -> list[np.ndarray]:
            return [scene for shard in shards for scene in np.asarray(np.load(shard / f"{name}.npy", mmap_mode="r"))]

        self._cues, self._wanted, self._frames = load("cues"), load("wanted"), load("frames")
        self._measures = Measures()

    def batch(self, random: Random) -> Batch:
        span = RUN_UP + FRAMES + LOOK_AHEAD
        chosen = random.integers(len(self._cues), size=ROWS)
        starts = np.maximum(random.integers(-span // 4, len(self._cues[0]) - span + 1, size=ROWS), 0)
        values, below, frames = (
            torch.from_numpy(np.stack([kind[k][s : s + span] for k, s in zip(chosen, starts, strict=True)])).float()
            for kind in (self._cues, self._wanted, self._frames)
        )
        values *= scenes.STEP
        wanted = (scenes.WANTED_TOP - scenes.WANTED_STEP * below).clamp(min=-17)
        # Another microphone. The ratios among the cues stay as they are.
        knots = torch.tensor(random.normal(0, 0.3, (ROWS, 1, 7)).cumsum(2), dtype=torch.float32)
        colour = torch.nn.functional.interpolate(knots - knots[..., :3].mean(2, True), cues.BANDS, mode="linear")
        colour = colour * (level_of(values) > -16)
        values[..., cues.LEVEL] += colour / 4
        return values, wanted + colour, frames[..., 0], frames[..., 1], torch.from_numpy(RUN_UP * (starts > 0))

    def losses(self, network: Network, batch: Batch) -> Tensor:
        """(2, ROWS, 4): without and with look-ahead, by row, the terms of WEIGHTS."""
        values, wanted, peaks, labels, run_ups = batch
        gains, logits = network(values)

        def counted(x: Tensor, later: int = 0) -> Tensor:
            return torch.stack(
                [row[s + later : s + later + FRAMES] for row, s in zip(x, run_ups.tolist(), strict=True)]
            )

        presence = torch.maximum(labels, logits.detach().sigmoid().clamp(min=LEAST_PRESENCE))[..., None]
        wanted = counted(wanted + peaks[..., None])
        total = (wanted.exp() @ self._measures.widths).mean(1)
        scale = torch.maximum(total.log(), counted(peaks).amax(1) - 5)[:, None, None]
        wanted = (wanted - scale).repeat(2, 1, 1)
        before = counted(level_of(values) + (1 - presence) * values[..., cues.HEARD] + peaks[..., None]) - scale
        both = torch.stack([counted(gains[0]), counted(gains[1], LOOK_AHEAD)])
        level = (before + 2 * counted(presence) * both).flatten(0, 1)
        power, wanted_power = level.exp(), wanted.exp()
        naming = torch.nn.functional.binary_cross_entropy_with_logits(logits, labels, reduction="none")
        terms = [
            self._measures.spectral(level, wanted),
            self._measures.audible(power, wanted_power),
            self._measures.envelopes(power, wanted_power),
            counted(naming * (2 - labels)).mean(1).repeat(2),  # harm to other sound is the worse mistake
        ]
        return torch.stack(terms, 1).unflatten(0, (2, ROWS))

    def loss(self, network: Network, random: Random) -> Tensor:
        live, ahead = self.losses(network, self.batch(random)).mean(1) @ WEIGHTS
        return 0.65 * live + 0.35 * ahead

    def report(self, network: Network) -> str:
        """The terms of the loss on fixed batches, without and with look-ahead."""
        random = np.random.default_rng(0)
        with torch.no_grad():
            means = torch.cat([self.losses(network, self.batch(random)) for _ in range(16)], 1).mean(1)
        return "".join("; " + " ".join(f"{term:.4f}" for term in terms) for terms in means)

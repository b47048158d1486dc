"""The network: causal convolutions, a weighted mean over time, and a head that reads the mean.

The first convolutions slide along frequency as well, since a decay looks alike at any pitch.
"""

from dataclasses import dataclass
from typing import NamedTuple

import torch
from torch import Tensor, nn

from lab.simulate.rooms import FIGURES
from lab.train.estimator.features import BANDS, FRAME_RATE
from lab.train.estimator.mixing import SOUNDS
from lab.train.layers import Layer

FRAMES_PER_STEP = 4
STEP_RATE = FRAME_RATE // FRAMES_PER_STEP
PRIOR_WEIGHT = 1.0  # of a zero in the weighted mean, so that it is defined before anything is heard
TARGETS = len(FIGURES) + 1  # and the signal-to-noise ratio
HEAD_OUTPUTS = [TARGETS, TARGETS, len(SOUNDS), 2, 1]


class Prediction(NamedTuple):
    values: Tensor  # on the scale of `targets`
    spreads: Tensor  # logs of their expected absolute errors
    sounds: Tensor  # logits of SOUNDS
    margins: Tensor  # from the log of `rt60` down to its 5 % quantile, and up to its 95 % quantile
    unheard: Tensor  # the logit that the sound is too dry to show its room


@dataclass(frozen=True)
class Shape:
    patch: int = 8  # bands
    stride: int = 8  # bands
    local_width: int = 32
    local: tuple[int, ...] = (1, 2, 4)
    width: int = 80
    dilations: tuple[int, ...] = (1, 4, 8, 14)
    taps: int = 3
    gates: int = 32
    values: int = 96
    head_width: int = 128


class Network(nn.Module):
    def __init__(self, shape: Shape) -> None:
        super().__init__()
        self.shape = shape
        local, width, pooled = shape.local_width, shape.width, shape.values + shape.gates
        positions = (BANDS - shape.patch) // shape.stride + 1
        patch, stride = shape.patch * FRAMES_PER_STEP, shape.stride * FRAMES_PER_STEP
        front = Layer(patch, local, positions=positions, stride=stride, taps=2)
        with torch.no_grad():  # start from changes in level, which is where decay shows, rather than from level itself
            front.weights.sub_(front.weights.mean((1, 2), keepdim=True)).mul_(4)
        self.trunk = nn.Sequential(
            front,
            *(Layer(local, local, positions=positions, taps=3, dilation=d, residual=True) for d in shape.local),
            Layer(positions * local, width),
            *(Layer(width, width, taps=shape.taps, dilation=d, residual=True) for d in shape.dilations),
            Layer(width, pooled + 1, rectified=False),
        )
        self.head = nn.Sequential(
            Layer(pooled, shape.head_width),
            *(Layer(shape.head_width, shape.head_width, residual=True) for _ in range(2)),
            Layer(shape.head_width, sum(HEAD_OUTPUTS), rectified=False),
        )

    def evidence(self, levels: Tensor, parts: int) -> tuple[Tensor, Tensor]:
        """From (batch, frames, bands) to (batch, parts, sums): weighted values, then weights, over equal stretches.
        And to (batch, steps): the logit that someone is speaking."""
        steps = levels.view(len(levels), -1, FRAMES_PER_STEP, BANDS).mT.flatten(2)
        values, gates, speech = (
            self.trunk(steps).unflatten(1, (parts, -1)).split([self.shape.values, self.shape.gates, 1], 3)
        )
        weights = nn.functional.softplus(gates.contiguous()).square()
        weighted = values.unflatten(3, (-1, self.shape.gates)) * weights.unsqueeze(3)
        return torch.cat([weighted.sum(2).flatten(2), weights.sum(2)], 2), speech.flatten(1)

    def predict(self, evidence: Tensor) -> Prediction:
        """From (batch, parts, sums)."""
        sums, weights = evidence.split([self.shape.values, self.shape.gates], 2)
        weights = weights + PRIOR_WEIGHT
        means = (sums.unflatten(2, (-1, self.shape.gates)) / weights.unsqueeze(2)).flatten(2)
        values, spreads, sounds, margins, unheard = self.head(torch.cat([means, weights.rsqrt()], 2)).split(
            HEAD_OUTPUTS, 2
        )
        return Prediction(values, spreads, sounds, margins.clamp(max=2).exp(), unheard[..., 0])


def targets(figures: Tensor) -> Tensor:
    """A scene's figures on the network's scale: logs of seconds, tens of dB within what a microphone could tell, and
    quarters of the speech transmission index."""
    times, ratios, sti, snr = figures.split([TARGETS - 4, 2, 1, 1], -1)
    return torch.cat(
        [times.clamp(min=0.05).log(), ratios.clamp(-25, 35) / 10, 4 * sti - 3, snr.clamp(-10, 60) / 10 - 2], -1
    )

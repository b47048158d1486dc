"""The network: a recurrent trunk along frequency, weighted means over time, and a head that reads the means.

Every position of the trunk has the same weights, since a decay looks alike at any pitch.
"""

from typing import NamedTuple

import torch
from torch import Tensor, nn

from lab.simulate.rooms import FIGURES
from lab.train import archive
from lab.train.estimator.features import BANDS, FRAME_RATE
from lab.train.estimator.mixing import SOUNDS
from lab.train.estimator.pieces import TIMES
from lab.train.trunk import Head, State, Trunk

FRAMES_PER_STEP, STEPS_PER_BLOCK = 4, 10
STEP_RATE = FRAME_RATE // FRAMES_PER_STEP
GROUP, MARGIN = 8, 1  # bands that share a position, and those on either side that it sees too
POSITIONS = BANDS // GROUP
CUES = 2 * FRAMES_PER_STEP  # of a band in a step: each frame's level, then each one's change from the frame before
CHANGE_SCALE = 3
GATES, VALUES_PER_GATE = 6, 3  # of a position
PRIOR_WEIGHT = 1.0  # of a zero in the weighted mean, so that it is defined before anything is heard
TARGETS = len(FIGURES) + 1  # and the signal-to-noise ratio
HEAD_WIDTH = 192
WIDEST = 1.7  # the log of high over low; an interval over a factor of 5.5 tells nothing, even if it holds the truth
HEAD_OUTPUTS = [TARGETS, TARGETS, len(SOUNDS), 2 * TIMES, 1]


class Prediction(NamedTuple):
    values: Tensor  # on the scale of `targets`
    spreads: Tensor  # logs of their expected absolute errors
    sounds: Tensor  # logits of SOUNDS
    margins: Tensor  # for `rt60` and each octave: from its log down to its 5 % quantile, and up to its 95 % quantile
    unheard: Tensor  # the logit that the sound is too dry to show its room


class Calibration(nn.Module):
    """Stored with the weights, but fitted by calibration.py. At first it leaves the network's output as it is."""

    bias: Tensor
    factor: Tensor
    floor: Tensor
    least_speech: Tensor
    vagueness: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("bias", torch.zeros(TIMES, len(SOUNDS)))
        self.register_buffer("factor", torch.ones(TIMES, len(SOUNDS)))
        self.register_buffer("floor", torch.zeros(TIMES, len(SOUNDS)))
        self.register_buffer("least_speech", torch.zeros(1))
        self.register_buffer("vagueness", torch.full((3,), WIDEST))

    def times(self, said: Prediction) -> Tensor:
        """Their logs, as users get them. The bias is a share of the width of the network's own interval."""
        return said.values[:, :TIMES] - (said.sounds.softmax(1) @ self.bias.T) * said.margins.sum(2)

    def margins(self, said: Prediction) -> Tensor:
        """As users get them."""
        chances = said.sounds.softmax(1)
        return torch.hypot((chances @ self.floor.T)[..., None], (chances @ self.factor.T)[..., None] * said.margins)

    def arrays(self) -> archive.Arrays:
        return {f"calibration.{name}": values.cpu().numpy() for name, values in self.named_buffers()}


def cues(levels: Tensor) -> Tensor:
    """From (frames, rows, bands) to (steps, rows, bands, CUES). The first frame has no change."""
    changes = CHANGE_SCALE * levels.diff(dim=0, prepend=levels[:1])
    return torch.cat([x.unflatten(0, (-1, FRAMES_PER_STEP)).permute(0, 2, 3, 1) for x in (levels, changes)], 3)


class Network(nn.Module):
    """The arguments are as for Trunk."""

    def __init__(self, blocks: str = "tstn", width: int = 56, hidden: int = 96) -> None:
        super().__init__()
        self.trunk = Trunk(POSITIONS, (GROUP + 2 * MARGIN) * CUES, GROUP * CUES, width, hidden, blocks)
        self.evidence = nn.Linear(width, GATES * (VALUES_PER_GATE + 1))
        self.head_speaking = Head(POSITIONS * width, torch.zeros(1), 1 / POSITIONS)
        self.first = nn.Linear(POSITIONS * self.evidence.out_features, HEAD_WIDTH)
        self.middle = nn.ModuleList(nn.Linear(HEAD_WIDTH, HEAD_WIDTH) for _ in range(2))
        self.head = Head(HEAD_WIDTH, torch.zeros(sum(HEAD_OUTPUTS)), 0.25)
        self.calibration = Calibration()

    def listen(self, levels: Tensor, state: State) -> tuple[Tensor, Tensor, State]:
        """From (frames, rows, bands) to each block's evidence (rows, blocks, VALUES_PER_GATE + 1, gates), which is sums
        of weighted values and then of the weights; and to the logit that someone speaks (rows, steps)."""
        x, state = self.trunk(cues(levels).flatten(2), state)
        values, gates = self.evidence(x).unflatten(3, (-1, GATES)).split([VALUES_PER_GATE, 1], 3)
        weights = nn.functional.softplus(gates).square()
        sums = torch.cat([values * weights, weights], 3).unflatten(0, (-1, STEPS_PER_BLOCK)).sum(1)
        return sums.permute(1, 0, 3, 2, 4).flatten(3), self.head_speaking(x.flatten(2))[..., 0].T, state

    def predict(self, evidence: Tensor) -> Prediction:
        """From any number of sums of blocks' evidence."""
        weights = evidence[:, -1:] + PRIOR_WEIGHT
        x = self.first(torch.cat([evidence[:, :-1] / weights, weights.rsqrt()], 1).flatten(1)).relu()
        for layer in self.middle:
            x = x + layer(x).relu()
        values, spreads, sounds, margins, unheard = self.head(x).split(HEAD_OUTPUTS, 1)
        return Prediction(values, spreads, sounds, margins.clamp(max=2).exp().unflatten(1, (TIMES, 2)), unheard[:, 0])

    def arrays(self) -> archive.Arrays:
        arrays = self.trunk.arrays("trunk") | archive.linear("evidence", self.evidence, POSITIONS)
        arrays |= self.head_speaking.arrays("speaking", 1) | archive.linear("head.0", self.first, 1, rectified=True)
        for k, layer in enumerate(self.middle, 1):
            arrays |= archive.linear(f"head.{k}", layer, 1, rectified=True, residual=True)
        return arrays | self.head.arrays(f"head.{len(self.middle) + 1}", 1) | self.calibration.arrays()


def targets(figures: Tensor) -> Tensor:
    """A scene's figures on the network's scale: logs of seconds, tens of dB within what a microphone could tell, and
    quarters of the speech transmission index."""
    times, ratios, sti, snr = figures.split([TARGETS - 4, 2, 1, 1], -1)
    return torch.cat(
        [times.clamp(min=0.05).log(), ratios.clamp(-25, 35) / 10, 4 * sti - 3, snr.clamp(-10, 60) / 10 - 2], -1
    )

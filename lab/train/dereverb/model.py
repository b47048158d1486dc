"""The network: convolutions along time and frequency, a view of the whole spectrum over 1.3 s, and gains from both."""

import math

import numpy as np
import torch
from torch import Tensor, nn

from lab.train import archive
from lab.train.archive import Arrays
from lab.train.dereverb import cues
from lab.train.layers import Layer

GROUP = 4  # bands that share a position
MARGIN = 2  # bands that a position sees on either side
POSITIONS = cues.BANDS // GROUP
LOCAL, WIDTH = 32, 128
LOOK_AHEAD = 3  # frames
HIGHEST_GAIN = 1.25  # WPE sometimes takes too much
FIRST_CUES = 5  # that the network of version 0.1.0 had


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.front = nn.Sequential(
            Layer((GROUP + 2 * MARGIN) * cues.COUNT, LOCAL, positions=POSITIONS, stride=GROUP * cues.COUNT, taps=2),
            Layer(LOCAL, LOCAL, positions=POSITIONS, taps=3, dilation=2, residual=True),
            Layer(LOCAL, LOCAL, positions=POSITIONS, taps=2, dilation=6, residual=True),
        )
        self.middle = nn.Sequential(
            Layer(POSITIONS * LOCAL, WIDTH),
            *(Layer(WIDTH, WIDTH, taps=3, dilation=d, residual=True) for d in (1, 3, 9, 27)),
            Layer(WIDTH, POSITIONS * LOCAL + 1, rectified=False),
        )
        self.head = nn.Sequential(
            Layer(LOCAL, LOCAL, positions=POSITIONS, taps=2, dilation=LOOK_AHEAD, residual=True),
            Layer(LOCAL, LOCAL, positions=POSITIONS, taps=2, residual=True),
            Layer(LOCAL, 4 * GROUP, positions=POSITIONS, rectified=False),
        )

    def forward(self, values: Tensor, ahead: int) -> tuple[Tensor, Tensor]:
        """From cues (batch, frames, bands, cues): log gains, and the logit (batch, frames) of a room to remove.

        The gains are (2, batch, frames, bands): those that keep the noise and those that remove it. They are for the
        present frame, or if `ahead` is 1 for that of LOOK_AHEAD frames ago.
        """
        local = self.front(nn.functional.pad(values.flatten(2), (MARGIN * cues.COUNT,) * 2))
        context, presence = self.middle(local).split([POSITIONS * LOCAL, 1], 2)
        logits = self.head(local + context).unflatten(2, (POSITIONS, 2, 2, GROUP))[..., ahead, :]
        logits = logits.movedim(3, 0).flatten(3)
        return math.log(HIGHEST_GAIN) + (torch.sigmoid(logits + 1) + 1e-6).log(), presence[..., 0]

    def arrays(self) -> Arrays:
        return {k: v for name, stack in self.named_children() for k, v in archive.of_stack(name, stack).items()}

    def load(self, arrays: Arrays) -> None:
        """Takes weights of this form, or those of version 0.1.0, which then give nearly the gains that they did."""
        if "head.2.shape" not in arrays:
            arrays = self._grown(arrays)
        for name, stack in self.named_children():
            archive.into_stack(name, stack, arrays)

    def _grown(self, first: Arrays) -> Arrays:
        """The new cues and layers start faint, and the gains that remove noise as copies of those that keep it."""
        grown = {name: x if name.endswith("shape") else 0.05 * x for name, x in self.arrays().items()}
        grown |= {name: x for name, x in first.items() if not name.startswith(("front.0", "head.1"))}
        weights = grown["front.0.weights"].reshape(-1, cues.COUNT, LOCAL).copy()
        weights[:, :FIRST_CUES] = first["front.0.weights"].reshape(-1, FIRST_CUES, LOCAL)
        return grown | {
            "front.0.weights": weights,
            "front.0.bias": first["front.0.bias"],
            "head.2.weights": np.tile(first["head.1.weights"].reshape(LOCAL, -1), 2),
            "head.2.bias": np.tile(first["head.1.bias"], 2),
        }


def level_of(values: Tensor) -> Tensor:
    """The log power after WPE against the peak: undoes the scale of cues.LEVEL."""
    return torch.sub(4 * values[..., cues.LEVEL], 7)

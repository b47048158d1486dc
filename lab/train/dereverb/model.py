"""The network: convolutions along time and frequency, a view of the whole spectrum over 1.3 s, and gains from both."""

import math

import torch
from torch import Tensor, nn

from lab.train.archive import Arrays, of_stack
from lab.train.dereverb import cues
from lab.train.layers import Layer

GROUP = 4  # bands that share a position
MARGIN = 2  # bands that a position sees on either side
POSITIONS = cues.BANDS // GROUP
LOCAL, WIDTH = 32, 128
LOOK_AHEAD = 3  # frames
HIGHEST_GAIN = 1.25  # WPE sometimes takes too much


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.front = nn.Sequential(
            Layer((GROUP + 2 * MARGIN) * cues.COUNT, LOCAL, positions=POSITIONS, stride=GROUP * cues.COUNT, taps=2),
            Layer(LOCAL, LOCAL, positions=POSITIONS, taps=3, dilation=2, residual=True),
        )
        self.middle = nn.Sequential(
            Layer(POSITIONS * LOCAL, WIDTH),
            *(Layer(WIDTH, WIDTH, taps=3, dilation=d, residual=True) for d in (1, 3, 9, 27)),
            Layer(WIDTH, POSITIONS * LOCAL + 1, rectified=False),
        )
        self.head = nn.Sequential(
            Layer(LOCAL, LOCAL, positions=POSITIONS, taps=2, dilation=LOOK_AHEAD, residual=True),
            Layer(LOCAL, 2 * GROUP, positions=POSITIONS, rectified=False),
        )

    def forward(self, values: Tensor) -> tuple[Tensor, Tensor]:
        """From cues (batch, frames, bands, cues): log gains (2, batch, frames, bands) for the present frame and for
        that of LOOK_AHEAD frames ago, and the logit (batch, frames) that there is something to remove."""
        local = self.front(nn.functional.pad(values.flatten(2), (MARGIN * cues.COUNT,) * 2))
        context, presence = self.middle(local).split([POSITIONS * LOCAL, 1], 2)
        logits = self.head(local + context).unflatten(2, (POSITIONS, 2, GROUP)).permute(3, 0, 1, 2, 4).flatten(3)
        return math.log(HIGHEST_GAIN) + nn.functional.logsigmoid(logits + 1), presence[..., 0]

    def arrays(self) -> Arrays:
        return of_stack("front", self.front) | of_stack("middle", self.middle) | of_stack("head", self.head)


def level_of(values: Tensor) -> Tensor:
    """The log power after WPE against the peak: undoes the scale of cues.LEVEL."""
    return torch.sub(4 * values[..., cues.LEVEL], 7)

"""How far a result is from the wanted sound, by measures on band powers (batch, frames, bands).

`spectral` keeps the result true. `audible` and `envelopes` are smooth likenesses of PESQ and ESTOI, after
Martín-Doñas and others (2018), so those two scores flatter this network: the word error rate is the independent check.
"""

import numpy as np
import torch
from torch import Tensor

from lab.simulate.signals import RATE
from lab.train.dereverb import cues

SEGMENT = 24  # frames: about a syllable and a half
BARK_BANDS = 44
SILENCE = 1e-5  # of the mean power
PAUSE = -6.5  # nepers of power against the mean, under which nobody speaks
HANGOVER = 3  # frames
GENTLE_FALL = 0.3  # nepers of power a frame
FAINT, HARDLY_QUIETER = 0.05, 0.25  # of the mean power; nepers of power


def _overlaps(edges: np.ndarray, wider: np.ndarray) -> Tensor:
    """The bins that each band shares with each wider band."""
    shared = np.minimum(edges[1:, None], wider[1:]) - np.maximum(edges[:-1, None], wider[:-1])
    return torch.tensor(np.maximum(shared, 0), dtype=torch.float32)


def _standard(x: Tensor, axis: int) -> Tensor:
    x = x - x.mean(axis, keepdim=True)
    return x * (x.square().sum(axis, keepdim=True) + 1e-9).rsqrt()


def _over_time(disturbance: Tensor) -> Tensor:
    """A listener remembers the worst of each segment."""
    worst = (disturbance.unflatten(1, (-1, SEGMENT)).square().square().mean(2) + 1e-6).sqrt()
    return worst.mean(1).sqrt()


class Measures:
    """Each takes mean powers of bands, scaled so that the wanted sound's total is about one, and gives a row's loss."""

    def __init__(self) -> None:
        edges, spacing = cues.edges() - 0.5, RATE / 2 / cues.HOP
        self.widths = torch.tensor(np.diff(edges), dtype=torch.float32)
        self._bark = _overlaps(edges, 600 * np.sinh(np.linspace(0.15, 3.28, BARK_BANDS + 1)) / spacing)
        self._thirds = _overlaps(edges, 150 * 2 ** ((np.arange(16) - 0.5) / 3) / spacing)

    def spectral(self, level: Tensor, wanted_level: Tensor, kept: Tensor | float = 1) -> Tensor:
        """The error of magnitudes to the power 0.3, of which the share `kept` is wanted. This one takes log powers."""
        error = torch.exp(0.15 * level) - kept * torch.exp(0.15 * wanted_level)
        return ((error.square() * self.widths**0.3).mean((1, 2)) + 1e-6).sqrt()

    def audible(self, power: Tensor, wanted: Tensor) -> Tensor:
        """Differences in loudness by critical band, where sound that is added disturbs more than sound that is lost."""
        power, wanted = power @ self._bark, wanted @ self._bark
        gain = (wanted.sum(2, keepdim=True) + 2e-5) / (power.sum(2, keepdim=True) + 2e-5)
        power, wanted = power * gain.clamp(3e-4, 5) ** 0.8 + 1.5e-7, wanted + 1.5e-7
        level, wanted_level = power.log(), wanted.log()
        loud, wanted_loud = 17 * torch.exp(0.23 * level), 17 * torch.exp(0.23 * wanted_level)
        error = ((loud - wanted_loud).abs() - 0.2 * torch.minimum(loud, wanted_loud).detach()).relu()
        excess = (level - wanted_level).detach()
        added = torch.exp(1.2 * excess).clamp(max=12) * (2 * excess - 0.8).clamp(0, 1)
        # Both saturate, so that a few hopeless frames do not teach the network to mute all that is in doubt.
        plain, added = (error.square().mean(2) + 1e-6).sqrt(), (error * added).mean(2)
        return 4.5 * _over_time(torch.log1p(0.31 * plain)) + 1.4 * _over_time(torch.log1p(0.47 * added))

    def continuity(self, power: Tensor, wanted: Tensor, heard: Tensor) -> list[Tensor]:
        """How abruptly the gain falls while someone speaks, and how much sound is left in the pauses.

        Both are plain means of log ratios, whose best answer is the likelier of speech and silence, not a blend.
        """
        level, wanted_level, heard_level = ((x @ self.widths + SILENCE).log() for x in (power, wanted, heard))
        sounding = torch.nn.functional.pad((wanted_level > PAUSE).float(), (HANGOVER, 1), value=0)
        speaking = sounding.unfold(1, HANGOVER + 2, 1).amax(2)
        chopped = ((heard_level - level).diff(dim=1) - GENTLE_FALL).relu() * speaking[:, 1:]
        left = (level - wanted_level).relu() * (1 - speaking)
        return [chopped.mean(1), left.mean(1)]

    def shortfall(self, power: Tensor, wanted: Tensor) -> Tensor:
        """How much too quiet the whole is. The other measures hardly mind, and let speech sink along with the noise."""
        level, wanted_level = (((x @ self.widths).mean(1) + FAINT).log() for x in (power, wanted))
        return (wanted_level - level - HARDLY_QUIETER).relu()

    def envelopes(self, power: Tensor, wanted: Tensor) -> Tensor:
        """One less the correlation of third-octave envelopes, in the segments that hold sound."""
        a, b = ((x @ self._thirds + 1e-7).sqrt().unflatten(1, (-1, SEGMENT)) for x in (power, wanted))
        sounding = (b.square().sum(3) > 1e-3).float()
        match = (_standard(_standard(a, 2), 3) * _standard(_standard(b, 2), 3)).sum(3)
        return ((1 - match) * sounding).sum((1, 2)) / (sounding.sum((1, 2)) + SEGMENT)

"""What a listener minds in a shaped sound, by measures on band powers (frames, rows, bands) against the talker's.

`loudness` and `envelopes` are smooth likenesses of PESQ and ESTOI, after Martín-Doñas and others (2018), so those two
scores flatter the network. Each measure gives a value for each row.
"""

from functools import cache

import numpy as np
import torch
from torch import Tensor

from lab.train.dereverb import examples

SEGMENT = 32  # frames: about two syllables
VOICE_BINS = 128  # over which a talker's power of one is spread
SILENCE = 1e-5  # of the talker's power
PAUSE = 1.5e-3  # of the talker's power, under which nobody speaks
HANGOVER = 3  # frames
GENTLE_FALL = 0.3  # nepers of power a frame

_EDGES = {  # Hz
    "critical": 600 * np.sinh(np.linspace(0.15, 3.28, 45)),
    "thirds": 150 * 2 ** ((np.arange(16) - 0.5) / 3),
    # Within the critical bands, or the network would soften a fall with hum or hiss that `loudness` does not hear.
    "voice": np.array([140.0, 7000.0]),
}


@cache
def _overlaps(scale: str) -> Tensor:
    """The bins that each band shares with each band of `scale`."""
    ours, theirs = examples.edges() - 0.5, _EDGES[scale] / examples.SPACING
    shared = np.minimum(ours[1:, None], theirs[1:]) - np.maximum(ours[:-1, None], theirs[:-1])
    return torch.tensor(np.maximum(shared, 0) / VOICE_BINS, dtype=torch.float32)


def _in_bands(power: Tensor, scale: str) -> Tensor:
    return power @ _overlaps(scale).to(power.device)


def _standard(x: Tensor, axis: int) -> Tensor:
    x = x - x.mean(axis, keepdim=True)
    return x * (x.square().sum(axis, keepdim=True) + 1e-9).rsqrt()


def _over_time(disturbance: Tensor) -> Tensor:
    """A listener remembers the worst of each segment."""
    worst = (disturbance.unflatten(0, (-1, SEGMENT)).square().square().mean(1) + 1e-6).sqrt()
    return worst.mean(0).sqrt()


def loudness(power: Tensor, wanted: Tensor) -> Tensor:
    """Differences in loudness by critical band, where sound that is added disturbs more than sound that is lost."""
    power, wanted = _in_bands(power, "critical"), _in_bands(wanted, "critical")
    gain = (wanted.sum(2, keepdim=True) + 2e-5) / (power.sum(2, keepdim=True) + 2e-5)
    level, wanted_level = (power * gain.clamp(3e-4, 5) ** 0.8 + 1.5e-7).log(), (wanted + 1.5e-7).log()
    loud, wanted_loud = 17 * torch.exp(0.23 * level), 17 * torch.exp(0.23 * wanted_level)
    error = ((loud - wanted_loud).abs() - 0.2 * torch.minimum(loud, wanted_loud).detach()).relu()
    excess = (level - wanted_level).detach()
    added = torch.exp(1.2 * excess).clamp(max=12) * (2 * excess - 0.8).clamp(0, 1)
    # Both saturate, so that a few hopeless frames do not teach the network to mute all that is in doubt.
    plain, added = (error.square().mean(2) + 1e-6).sqrt(), (error * added).mean(2)
    return 4.5 * _over_time(torch.log1p(0.31 * plain)) + 1.4 * _over_time(torch.log1p(0.47 * added))


def envelopes(power: Tensor, wanted: Tensor) -> Tensor:
    """One less the correlation of third-octave envelopes, in the segments that hold sound."""
    a, b = ((_in_bands(x, "thirds") + 1e-7).sqrt().unflatten(0, (-1, SEGMENT)) for x in (power, wanted))
    sounding = (b.square().sum(3) > 1e-3).float()
    match = (_standard(_standard(a, 1), 3) * _standard(_standard(b, 1), 3)).sum(3)
    return ((1 - match) * sounding).sum((0, 1)) / (sounding.sum((0, 1)) + SEGMENT)


def chopping(power: Tensor, wanted: Tensor, before: Tensor) -> Tensor:
    """How abruptly the gain from `before` to `power` falls while someone speaks."""
    power, wanted, before = (_in_bands(x, "voice")[..., 0].T + SILENCE for x in (power, wanted, before))
    speaking = torch.nn.functional.pad((wanted > PAUSE).float(), (HANGOVER, 1)).unfold(1, HANGOVER + 2, 1).amax(2)
    return (((before / power).log().diff(dim=1) - GENTLE_FALL).relu() * speaking[:, 1:]).mean(1)

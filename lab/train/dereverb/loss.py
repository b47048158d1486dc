"""How far a shaped sound is from its two targets, on compressed spectra and as a listener hears it."""

from functools import cache

import numpy as np
import torch
from torch import Tensor

from lab.train.dereverb import examples, hearing
from lab.train.dereverb.model import TAPS, Shaping

PAST, NEXT = 2, 1  # frames that the complex filter reaches back and ahead
FLOOR = 1e-6  # of the talker's power in a bin, under which nothing is heard
PHASE = 0.3  # the weight of the error in phase
LOST = 3  # the weight of speech that denoising takes, against noise that it leaves, so that doubtful consonants stay
EVEN_UP_TO = 1000  # Hz, above which it is octaves that weigh alike and not bins
LOUDNESS, ENVELOPES, CHOPPING = 0.13, 0.55, 0.2  # the weights of the measures of hearing.py


@cache
def _weights() -> Tensor:
    edges = examples.edges()
    weights = np.diff(edges) / np.hypot((edges[1:] + edges[:-1] - 1) / 2 * examples.SPACING, EVEN_UP_TO)
    return torch.tensor(weights / weights.sum(), dtype=torch.float32)


def filtered(spectra: Tensor, shaping: Shaping) -> tuple[Tensor, Tensor]:
    """The real and imaginary parts of the single bins before the gains. `spectra` starts PAST frames early, and
    ends NEXT frames late."""
    heard, late = spectra[:-NEXT, :, :2], spectra[PAST:-NEXT, :, 2:4]
    now = heard[PAST:]
    edged = torch.nn.functional.pad(now, (1, 1))
    sign = 1 - 2 * (torch.arange(examples.SINGLE_BINS, device=spectra.device) % 2)
    others = torch.stack([heard[1:-1] * sign, heard[:-2], edged[..., :-2], edged[..., 2:]], 3)
    re, im = others.unbind(2)
    # Each complex tap is two real ones, on a value and on that value turned by a quarter. The bin's own has the latter.
    for_re, for_im = [-now[:, :, 1:], re, -im], [now[:, :, :1], im, re]
    if shaping.taps.shape[2] > TAPS:
        re, im = (spectra[PAST + NEXT :, :, :2] * sign).split(1, 2)
        for_re, for_im = [*for_re, re, -im], [*for_im, im, re]
    depth = shaping.depth[..., : examples.SINGLE_BINS]
    return (
        now[:, :, 0] - depth * late[:, :, 0] + (shaping.taps * torch.cat(for_re, 2)).sum(2),
        now[:, :, 1] - depth * late[:, :, 1] + (shaping.taps * torch.cat(for_im, 2)).sum(2),
    )


def _spectral(power: Tensor, wanted: Tensor, cosine: Tensor, lost: float) -> Tensor:
    """For each row, the error of magnitudes to the power 0.3, and of the phases whose difference has this `cosine`.
    A magnitude that is too small weighs `lost` times."""
    size, wanted_size = ((x + FLOOR).log().mul(0.15).exp() for x in (power, wanted))
    turned = (2 * PHASE * wanted_size * wanted / (wanted + 10 * FLOOR)) * size * (1 - cosine)
    off = torch.nn.functional.leaky_relu(size - wanted_size, lost**0.5)
    return (((off.square() + turned) @ _weights().to(power.device)).mean(0) + 1e-5).sqrt()


def errors(spectra: Tensor, levels: Tensor, shaping: Shaping) -> Tensor:
    """Keeping the noise and removing it, by row. `levels` are the talker's powers in each frame and row."""
    re, im = filtered(spectra, shaping)
    depth = shaping.depth[..., examples.SINGLE_BINS :]
    rows, scale = spectra[PAST:-NEXT].unbind(2), 1 / levels[..., None]
    heard, cross, late = rows[8:11]
    power = torch.cat([re * re + im * im, (heard + depth * (depth * late - 2 * cross)).relu()], 2) * scale

    def against(single: tuple[Tensor, ...], wide: tuple[Tensor, ...], gain: Tensor, denoising: bool) -> Tensor:
        product = torch.cat([re * single[0] + im * single[1], wide[0] - depth * wide[1]], 2) * scale
        wanted = torch.cat([single[0].square() + single[1].square(), wide[2]], 2) * scale
        shaped, cosine = power * (2 * gain).exp(), (product + FLOOR) * ((power + FLOOR) * (wanted + FLOOR)).rsqrt()
        error = _spectral(shaped, wanted, cosine, LOST if denoising else 1)
        error = error + LOUDNESS * hearing.loudness(shaped, wanted) + ENVELOPES * hearing.envelopes(shaped, wanted)
        return error + CHOPPING * hearing.chopping(shaped, wanted, power.detach()) if denoising else error

    keeping = against(rows[4:6], rows[11:14], shaping.keeping, False)
    return torch.stack([keeping, against(rows[6:8], rows[14:17], shaping.keeping + shaping.denoising, True)])

"""Fits what turns the network's output into figures and statuses, on scenes that the network was not trained on.

lib/learned/model.h says what each array means.
"""

import math

import torch
from torch import Tensor

from lab.train.estimator.loss import TAIL, Truth
from lab.train.estimator.mixing import SOUNDS
from lab.train.estimator.model import WIDEST, Calibration, Prediction
from lab.train.estimator.pieces import TIMES

FEWEST = 20  # scenes, under which a value is not fitted
FAR_OFF = math.log(1.5)  # an answer that is further from the truth is worse than none,
HARM = 2  # and does as much harm as this many right ones do good
SPEECH, CLAPS, OTHER = (SOUNDS.index(sound) for sound in ("speech", "claps", "other"))


def fit_bias(misses: Tensor, margins: Tensor) -> float:
    """The share of its interval's width by which an estimate is too long as often as not. Noises and talkers ring by
    themselves, so those that the network has not met make a room seem longer, and the more so the less it is heard."""
    return float((-misses / margins.sum(1)).median())


def fit_interval(misses: Tensor, margins: Tensor) -> tuple[float, float]:
    """The factor and the floor with the least pinball loss, from truths less estimates, and margins down and up. The
    loss is relative to each interval's width, or the wide ones would decide alone."""
    factors, floors = torch.cartesian_prod(torch.linspace(0.5, 3, 51), torch.linspace(0, 0.4, 41)).T
    beyond = misses[:, None] * torch.tensor([-1, 1]) - torch.hypot(
        floors[:, None, None], factors[:, None, None] * margins
    )
    best = (torch.maximum((1 - TAIL) * beyond, -TAIL * beyond).sum(2) / margins.sum(1)).sum(1).argmin()
    return float(factors[best]), float(floors[best])


def fit_widest(widths: Tensor, right: Tensor) -> float | None:
    """The width under which answers do the most good, if any wider ones do harm."""
    widths, order = widths.sort()
    if len(widths) < FEWEST:
        return None
    good = torch.where(right[order], 1.0, -HARM).cumsum(0)
    last = int(good.argmax())
    return float(widths[last : last + 2].mean()) if last + 1 < len(widths) else None


def fit_least_speech(logits: list[Tensor], active: list[Tensor]) -> float:
    """From the steps of each scene: the threshold that counts a scene's speech with the least relative error."""
    thresholds = torch.linspace(-2, 2, 41)
    errors = [((x[:, None] > thresholds).sum(0) / y.sum() - 1).abs() for x, y in zip(logits, active, strict=True)]
    return float(thresholds[torch.stack(errors).mean(0).argmin()])


def calibrate(stored: Calibration, said: Prediction, truth: Truth, logits: list[Tensor], active: list[Tensor]) -> None:
    """Changes `stored`, but for the values that too few scenes bear on. The last two are of the scenes with speech."""
    stored.least_speech[0] = fit_least_speech(logits, active)
    misses = (truth.targets - said.values)[:, :TIMES]
    kinds = said.sounds[:, SPEECH : OTHER + 1].argmax(1) + SPEECH
    heard = (said.unheard < 0) & (said.sounds.softmax(1)[:, SPEECH : OTHER + 1].sum(1) > 0.5)
    for time in range(TIMES):
        for sound in range(len(SOUNDS)):
            among = heard & (kinds == (sound if SPEECH <= sound <= OTHER else OTHER)) & ~misses[:, time].isnan()
            if among.sum() >= FEWEST:
                missed, margins = misses[among, time], said.margins[among, time]
                stored.bias[time, sound] = bias = fit_bias(missed, margins)
                fitted = fit_interval(missed + bias * margins.sum(1), margins)
                stored.factor[time, sound], stored.floor[time, sound] = fitted
    # Only the limits of sounds that may show no room at all are fitted. A wide interval on speech or music still holds.
    widths = stored.margins(said)[:, 0].sum(1)
    near = (truth.targets[:, 0] - stored.times(said)[:, 0]).abs() < FAR_OFF
    for index, (sound, right) in enumerate(((OTHER, near), (CLAPS, truth.sounds == CLAPS)), 1):
        among = heard & (kinds == sound)
        if widest := fit_widest(widths[among], right[among]):
            stored.vagueness[index] = min(widest, WIDEST)

"""The dereverberator's C++ computes what the training code does, from the weights that are built in."""

import numpy as np
import pytest
import torch

from lab import product
from lab.simulate.demo import SAMPLE_RATE, recording
from lab.train import archive
from lab.train.dereverb import cues, model
from tests.support.programs import ROOT

WEIGHTS = ROOT / "lib/dereverb/weights.bin"


def levels(x):
    spectra = cues.spectra(x[None])
    return np.log(cues.band_products(spectra, spectra) + 1e-30)


def test_the_weights_are_within_four_megabytes():
    assert WEIGHTS.stat().st_size <= 4_000_000


@pytest.fixture(scope="module")
def talk():
    """Sound, and the cues, peaks and gains for it. The gains guide WPE, which changes the cues, until both settle."""
    x = recording(0.8, seed=1)[0][: 10 * SAMPLE_RATE].astype(np.float32)
    network = model.Network().requires_grad_(False)
    network.load(archive.decode(WEIGHTS.read_bytes()))
    guide = 1
    for _ in range(3):
        values, peaks = (torch.from_numpy(a.copy()) for a in cues.of_sound(x[None], gains=guide))
        gains = torch.stack([network(values[None], ahead)[0][:, 0] for ahead in (0, 1)], 1)
        guide = gains[0, 0].exp().numpy()
    return x, values, peaks, gains


@pytest.mark.parametrize("ahead", [0, 1])
@pytest.mark.parametrize("denoise", [0, 1])
def test_the_element_applies_the_networks_gains(talk, denoise, ahead):
    x, values, peaks, every_kind = talk
    gains = every_kind[denoise, ahead].roll(-model.LOOK_AHEAD * ahead, 0)
    before = (model.level_of(values) + peaks[:, None]).numpy()
    expected = before + 2 * gains.numpy()
    element = f"rt60dereverb denoise={denoise} look-ahead={'true' if ahead else 'false'}"
    got = levels(product.through(element, x, SAMPLE_RATE)[:, 0])
    # Overlapping frames blur the gains a little, and the element limits the deepest, so compare the loud cells.
    loud = (expected > peaks.numpy()[:, None] - 6) & (np.arange(len(got)) > 120)[:, None]
    error = np.median(np.abs(got - expected)[loud])
    assert error < 0.17
    assert error < np.median(np.abs(got - before)[loud]) / 2.5


def test_a_tone_has_regular_phases_and_noise_has_not():
    time = np.arange(SAMPLE_RATE) / SAMPLE_RATE
    x = np.sin(2 * np.pi * 510 * time) + 0.01 * np.random.default_rng(1).standard_normal(len(time))
    regularity = cues.of_sound(x[None])[0][20:, :, cues.REGULARITY].mean(0)
    assert regularity[round(510 / SAMPLE_RATE * 2 * cues.HOP)] > 0.98
    assert np.abs(regularity[60:]).max() < 0.2


@pytest.mark.parametrize("place", [0.25, 0.4, 0.75])
def test_the_rise_of_a_click_is_the_sine_of_its_place_in_the_frame(place):
    x = np.zeros((1, 8 * cues.HOP))
    x[0, round((2 + 2 * place) * cues.HOP)] = 1  # frame 3 starts at hop 2
    rise = cues.of_sound(x)[0][3, 2:-1, cues.RISE]
    assert rise == pytest.approx(-1.5 * np.sin(2 * np.pi * place), abs=0.01)


@pytest.mark.parametrize("rate", cues.LOWER_RATES)
def test_a_lower_rate_has_the_same_levels_under_its_limit_and_none_above(rate):
    x = np.random.default_rng(1).standard_normal((1, SAMPLE_RATE))
    values, peaks = cues.of_sound(x, rate=rate)
    level = model.level_of(torch.from_numpy(values)).numpy()
    heard = level + values[..., cues.HEARD] + peaks[:, None]
    under, above = cues.edges()[1:] < cues.hop_at(rate) - 4, cues.edges()[:-1] > cues.hop_at(rate)
    assert np.median(np.abs(heard - levels(x[0]))[:, under]) < 0.02
    assert level[:, above].max() < -16.9

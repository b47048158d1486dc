"""`rt60 estimate` reports what the training code computes, from any weights."""

import numpy as np
import pytest
import torch

from lab import product
from lab.simulate.demo import SAMPLE_RATE, recording
from lab.train import archive
from lab.train.estimator import features
from lab.train.estimator.mixing import SOUNDS
from lab.train.estimator.model import HEAD_OUTPUTS, STEP_RATE, Network


def random_network():
    """It takes everything for speech in a room that it hears."""
    torch.manual_seed(1)
    network = Network().requires_grad_(False)
    network.trunk.places.normal_(0, 0.1)
    network.head.weight.normal_(0, 0.3)
    network.head_speaking.weight.normal_(0, 0.5)
    _, _, sounds, margins, unheard = network.head.bias.split(HEAD_OUTPUTS)
    sounds[SOUNDS.index("speech")], margins[:], unheard[:] = 10, -2, -10
    network.calibration.bias.uniform_(-0.2, 0.2)
    network.calibration.factor.uniform_(0.8, 1.5)
    network.calibration.floor.uniform_(0, 0.2)
    return network


def test_the_figures_and_intervals_are_the_networks(tmp_path, monkeypatch):
    x = recording(0.8, seed=1)[0][: 8 * SAMPLE_RATE + features.WINDOW - features.HOP]
    network = random_network()
    evidence, speaking, _ = network.listen(torch.from_numpy(features.levels(features.band_powers(x)))[:, None], [])
    network.calibration.least_speech[0] = speaking.quantile(0.25)
    said = network.predict(evidence.sum(1))
    times, margins = network.calibration.times(said)[0].exp().numpy(), network.calibration.margins(said)[0].numpy()

    (tmp_path / "estimator.bin").write_bytes(archive.encode(network.arrays()))
    monkeypatch.setitem(product.ENVIRONMENT, "RT60_LAB_WEIGHTS", str(tmp_path))
    (result,) = product.estimate(x, SAMPLE_RATE)
    assert np.ptp(times) > 0.1
    assert [result["rt60"], *result["bands"].values()] == pytest.approx(times, rel=0.004)
    assert [result["low"], *result["band_low"].values()] == pytest.approx(times * np.exp(-margins[:, 0]), rel=0.004)
    assert [result["high"], *result["band_high"].values()] == pytest.approx(times * np.exp(margins[:, 1]), rel=0.004)
    assert [result["c50"], result["drr"]] == pytest.approx(10 * said.values[0, 8:10].numpy(), abs=0.05)
    assert result["speech_seconds"] == pytest.approx(6, abs=2 / STEP_RATE)

"""The C++ networks compute what the training code does, from the weights that are built in."""

from pathlib import Path

import numpy as np
import pytest
import torch

from lab import product
from lab.simulate.demo import SAMPLE_RATE, recording
from lab.train import archive
from lab.train.estimator import features
from lab.train.estimator import model as estimator

LIB = Path(__file__).parents[2] / "lib"


def loaded(network, folder):
    arrays = archive.decode((LIB / folder / "weights.bin").read_bytes())
    for name, stack in network.named_children():
        archive.into_stack(name, stack, arrays)
    return network.requires_grad_(False)


@pytest.mark.parametrize("folder", ["learned", "dereverb"])
def test_weights_are_within_two_megabytes(folder):
    assert (LIB / folder / "weights.bin").stat().st_size <= 2_000_000


def test_the_estimator_agrees():
    # Whole blocks of speech from the first sample on, since the element drops blocks that tell it nothing.
    x = recording(0.8, seed=1)[0][SAMPLE_RATE:][: 6 * SAMPLE_RATE + features.WINDOW - features.HOP].astype(np.float32)
    network = loaded(estimator.Network(estimator.Shape()), "learned")
    evidence, speaking = network.evidence(torch.from_numpy(features.levels(features.band_powers(x)))[None], 1)
    result = product.estimate(x, SAMPLE_RATE)[0]
    figures = [result["rt60"], *result["bands"].values(), *(result[key] for key in ("edt", "c50", "drr", "sti", "snr"))]
    said = network.predict(evidence).values[0, 0]
    assert estimator.targets(torch.tensor(figures)).tolist() == pytest.approx(said.tolist(), abs=0.006)
    spoken = speaking > -0.3  # least_speech_logit of lib/learned/evidence.cpp
    assert result["speech_seconds"] == pytest.approx(float(spoken.sum()) / estimator.STEP_RATE, abs=0.06)

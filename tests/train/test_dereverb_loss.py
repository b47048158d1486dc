"""What the dereverberator's loss rewards."""

import pytest
import torch

from lab.train.dereverb import examples, hearing


@pytest.mark.parametrize("band", [0, 1, 2, examples.BANDS - 1])
def test_hum_or_hiss_outside_the_voice_does_not_hide_a_chopped_word(band):
    before = torch.ones(32, 1, examples.BANDS)
    chopped = before.clone()
    chopped[16:] *= 1e-4
    filled = chopped.clone()
    filled[16:, :, band] = 30
    assert hearing.chopping(before, before, before) == 0
    assert hearing.chopping(filled, before, before) == hearing.chopping(chopped, before, before) > 0.1

"""The simulated ring of microphones."""

import numpy as np
from scipy import signal

from lab.simulate import arrays
from lab.simulate.signals import RATE


def test_the_coherence_is_that_of_a_diffuse_field():
    random = np.random.default_rng(1)
    heard = arrays.diffuse(random, random.standard_normal(4 * RATE), arrays.ring(2, 0.2))
    frequencies, cross = signal.csd(*heard.T, RATE, nperseg=128)
    coherence = cross.real / signal.welch(heard[:, 0], RATE, nperseg=128)[1]
    assert np.abs(coherence - np.sinc(2 * frequencies * 0.2 / 343))[1:-1].mean() < 0.08


def test_the_first_microphone_hears_the_response_itself():
    h = np.random.default_rng(2).standard_normal(2000) * np.exp(-np.arange(2000) / 300)
    heard = arrays.responses(np.random.default_rng(3), h, arrays.ring(8, 0.2))
    np.testing.assert_allclose(heard[arrays.MARGIN :, 0], h, atol=1e-9)

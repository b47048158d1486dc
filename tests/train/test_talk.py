"""The dry talk from which the dereverberator's targets are made."""

import numpy as np
from scipy import signal

from lab.material.library import Library
from lab.material.store import Sound
from lab.simulate.signals import RATE
from lab.train.backgrounds import Stage
from lab.train.dereverb import talk


def conversations(count):
    """Of a talker who has only a vowel of 200 Hz, over mains hum that is as loud."""
    t = np.arange(30 * RATE) / RATE
    talker = Sound((np.sin(2 * np.pi * 200 * t) + np.sin(2 * np.pi * 50 * t)).astype(np.float32), RATE)
    stages = (Stage(np.random.default_rng(seed), Library({}), 6 * RATE, RATE) for seed in range(count))
    return [talk.conversation(stage, [talker])[0][0] for stage in stages]


def share(x, low, high):
    frequencies, powers = signal.periodogram(x, RATE, "hann")
    return powers[(frequencies >= low) & (frequencies < high)].sum() / powers.sum()


def test_a_recordings_own_hum_is_no_part_of_a_target():
    assert np.median([share(x, 0, 65) for x in conversations(20)]) < 0.003


def test_some_first_words_open_with_a_fricative_and_most_do_not():
    openings = [x[np.argmax(np.abs(x) > 0.01) :][: RATE // 25] for x in conversations(100)]
    assert 0.05 < np.mean([share(x, 1500, RATE) > 0.5 for x in openings]) < 0.3

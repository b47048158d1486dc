"""`denoise` and `keep-loudness` of the streaming element, on recorded speech in a simulated room."""

import re

import numpy as np
import pytest
import soundfile
from scipy import signal

from lab import product
from lab.simulate.demo import SAMPLE_RATE, recording

RATE = 48000
TALK, PAUSE = slice(4 * RATE, 14 * RATE), slice(16 * RATE, 17 * RATE)


@pytest.fixture(scope="module")
def clean():
    """Talk for 14 s, which has nothing above 8 kHz; then a pause."""
    talk = signal.resample_poly(recording(0.7, seed=1)[0][: 14 * SAMPLE_RATE], RATE, SAMPLE_RATE)
    return np.pad(talk, (0, 3 * RATE))


@pytest.fixture(scope="module")
def noisy(clean):
    return clean + clean.std() * 10 ** (-15 / 20) * np.random.default_rng(1).standard_normal(len(clean))


def through(settings, x):
    return product.through(f"rt60dereverb {settings}", x, RATE)[:, 0]


def level(x, low, high):
    frequencies, power = signal.welch(x, RATE)
    return 10 * np.log10(power[(frequencies >= low) & (frequencies < high)].sum())


def test_by_default_hiss_keeps_its_level(noisy):
    after = through("", noisy)
    for band in ((200, 8000), (9000, 24000)):
        assert level(after[PAUSE], *band) == pytest.approx(level(noisy[PAUSE], *band), abs=1)


def test_by_default_hiss_above_the_speech_does_not_dip_with_the_tails(clean):
    hissing = clean + clean.std() * 10 ** (-40 / 20) * np.random.default_rng(1).standard_normal(len(clean))
    before, after = (x[TALK].reshape(-1, RATE // 10) for x in (hissing, through("", hissing)))
    assert min(level(y, 11000, 24000) - level(x, 11000, 24000) for x, y in zip(before, after, strict=True)) > -1.5


def test_hiss_goes_from_pauses_and_from_above_the_speech(clean, noisy):
    after = through("denoise=1", noisy)
    assert level(after[PAUSE], 200, 24000) < level(noisy[PAUSE], 200, 24000) - 25
    assert level(after[TALK], 9000, 24000) < level(noisy[TALK], 9000, 24000) - 20
    assert level(after[TALK], 200, 2000) > level(clean[TALK], 200, 2000) - 5


@pytest.mark.parametrize("denoise", [0, 1])
def test_kept_loudness_is_the_inputs_by_ffmpegs_meter(run, talk, tmp_path, denoise):
    def loudness(path):
        said = run("ffmpeg", "-nostdin", "-i", path, "-af", "ebur128", "-f", "null", "-").stderr
        return float(re.findall(r"I: +(\S+) LUFS", said)[-1])

    def after(keep):
        x, rate = soundfile.read(talk)
        element = f"rt60dereverb denoise={denoise} keep-loudness={keep}"
        soundfile.write(tmp_path / "after.wav", product.through(element, x, rate), rate, "FLOAT")
        return loudness(tmp_path / "after.wav")

    assert after("false") < loudness(talk) - 1
    assert after("true") == pytest.approx(loudness(talk), abs=0.5)  # EBU R 128's tolerance

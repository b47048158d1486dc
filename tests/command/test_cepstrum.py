"""`rt60 estimate --method cepstrum` on recorded speech and composed music, and the regression behind its mapping."""

import numpy as np
import pytest
import soundfile
from scipy import signal

from lab import product
from lab.simulate import music
from lab.simulate.demo import SAMPLE_RATE, room, speech
from lab.simulate.signals import at_speed, convolve, unit
from lab.train.cepstrum.bisquare import fit_polynomial
from lab.truth import acoustics


def long_speech():
    """Two minutes, in which nothing comes twice at the same speed."""
    return np.concatenate([at_speed(speech(), speed) for speed in (0.9, 1, 1.1, 1.2)])


def long_music():
    random = np.random.default_rng(1)
    return np.concatenate([music.synthesised(random) for _ in range(5)])


def heard(dry, response):
    return unit(convolve(dry, response)) / 20


def measure(audio, *options, rate=SAMPLE_RATE):
    return product.estimate(audio, rate, "--method", "cepstrum", *options)[0]


@pytest.fixture(scope="module", params=[long_speech, long_music])
def dry(request):
    return request.param()


@pytest.mark.parametrize("rt60", [0.6, 1.8])
def test_finds_the_room(dry, rt60):
    response = room(rt60, 1)
    truth, result = acoustics.parameters(response, SAMPLE_RATE), measure(heard(dry, response))
    assert result["rt60"] == pytest.approx(truth["rt60"], rel=0.15)
    assert result["edt"] == pytest.approx(truth["edt"], rel=0.3)


def test_sound_from_no_room_gets_no_estimate(dry):
    assert measure(unit(dry) / 20)["rt60"] is None


def test_the_rate_does_not_matter(talk):
    audio = soundfile.read(talk)[0]
    times = [measure(signal.resample_poly(audio, rate, SAMPLE_RATE), rate=rate)["rt60"] for rate in (8000, 44100)]
    assert times == pytest.approx([measure(audio)["rt60"]] * 2, rel=0.02)


def test_the_saved_response_has_the_rooms_echo_and_decay(rt60, tmp_path):
    response = room(0.5, 1)
    response[0] *= 2
    response[SAMPLE_RATE // 25] = 0.4 * response[0]
    soundfile.write(tmp_path / "in.wav", heard(long_speech(), response), SAMPLE_RATE, "FLOAT")
    rt60("estimate", "--method", "cepstrum", "--save-response", tmp_path / "out.wav", tmp_path / "in.wav")
    rebuilt, rate = soundfile.read(tmp_path / "out.wav")
    assert 1 + np.argmax(np.abs(rebuilt[1:])) == rate // 25
    early, late = (rebuilt[int(start * rate) :][: rate // 20].std() for start in (0.05, 0.15))
    assert 20 * np.log10(early / late) == pytest.approx(12, abs=3)


def test_bisquare_regression_passes_over_outliers():
    random, x = np.random.default_rng(1), np.linspace(0.3, 3, 200)
    y = (0.1 + 0.8 * x + 0.2 * x**2) * random.normal(1, 0.01, len(x))
    y[::7] *= 3
    assert fit_polynomial(x, y) == pytest.approx([0.1, 0.8, 0.2], abs=0.02)
    with pytest.raises(ValueError, match="too few"):
        fit_polynomial(x[:4], y[:4])

"""`rt60 estimate --method schroeder`, against the benchmark's own reading of ISO 3382."""

import numpy as np
import pytest
import soundfile
from scipy import signal

from lab import product
from lab.simulate import rooms
from lab.simulate.demo import SAMPLE_RATE, room
from lab.truth import acoustics


def measure(audio, *options, rate=SAMPLE_RATE):
    return product.estimate(audio, rate, "--method", "schroeder", *options)[0]


def recorded(response, noise_db=-65, before=0.2):
    """With silence either side, and noise that far below the start of the reverberation."""
    padded = np.pad(response, (int(before * SAMPLE_RATE), SAMPLE_RATE))
    noise = np.random.default_rng(0).standard_normal(len(padded)) * response[100:900].std() * 10 ** (noise_db / 20)
    return (padded + noise) / np.abs(padded).max()


@pytest.mark.parametrize("rt60", [0.3, 0.9, 2.5])
def test_figures_of_rooms_with_bent_decays_that_differ_by_octave(rt60):
    response = recorded(rooms.statistical(np.random.default_rng(int(10 * rt60)), rt60, 0))
    truth, result = acoustics.parameters(response, SAMPLE_RATE), measure(response)
    assert [result[key] for key in ("rt60", "t20", "edt")] == pytest.approx(
        [truth[key] for key in ("rt60", "t20", "edt")], rel=0.02
    )
    assert [result["c50"], result["drr"]] == pytest.approx([truth["c50"], truth["drr"]], abs=0.2)
    for octave in acoustics.OCTAVES:
        assert result["bands"][str(octave)] == pytest.approx(truth[f"rt60_{octave}"], rel=0.04)


@pytest.mark.parametrize("mode", ["xiang", "ml"])
def test_the_models_answer_where_the_range_is_too_short_for_t20(mode):
    response = recorded(room(1, 1), noise_db=-27)
    assert measure(response)["status"] == "too-noisy"
    assert measure(response, "--set", f"mode={mode}")["rt60"] == pytest.approx(1, rel=0.1)


def test_a_late_start_and_the_rate_change_nothing():
    plain = measure(recorded(room(0.7, 1)))
    late = measure(signal.resample_poly(recorded(room(0.7, 1), before=5), 3, 1), rate=3 * SAMPLE_RATE)
    assert late["onset"] == pytest.approx(5, abs=0.001)
    assert late["rt60"] == pytest.approx(plain["rt60"], rel=0.01)
    assert late["c50"] == pytest.approx(plain["c50"], abs=0.1)


def test_an_offset_changes_nothing():
    response = recorded(room(0.7, 1))
    plain, lifted = measure(response), measure(response + 0.05)
    assert lifted["rt60"] == pytest.approx(plain["rt60"], rel=0.01)
    assert [lifted["c50"], lifted["drr"]] == pytest.approx([plain["c50"], plain["drr"]], abs=0.2)


def test_the_first_channel_with_a_decay_is_the_headline():
    left, right = (recorded(room(rt60, 1))[: 2 * SAMPLE_RATE] for rt60 in (0.7, 1.2))
    result = measure(np.stack([0 * left, left, right], axis=1))
    assert result["channel"] == 1
    assert result["channel_rt60"] == [None, result["rt60"], pytest.approx(1.2, rel=0.06)]
    assert result["rt60"] == pytest.approx(0.7, rel=0.06)


@pytest.mark.parametrize(("bands", "count"), [("octave", 7), ("third-octave", 25), ("bark", 31), ("erb", 31)])
def test_by_band(bands, count):
    result = measure(recorded(room(1.2, 1)), "--bands", bands)
    assert len(result["bands"]) == len(result["band_nlse"]) == count
    assert result["rt60"] == pytest.approx(1.2, rel=0.06)
    assert [time for centre, time in result["bands"].items() if float(centre) > 1000] == pytest.approx(
        [1.2] * sum(float(centre) > 1000 for centre in result["bands"]), rel=0.15
    )


def test_speech_is_no_impulse_response(talk):
    result = measure(soundfile.read(talk)[0])
    assert (result["status"], result["rt60"]) == ("no-impulse", None)


def test_an_offset_under_a_response_with_no_lead_in_leaves_its_decay_time():
    response = recorded(room(0.7, 1), before=0)
    assert measure(response + 0.002)["rt60"] == pytest.approx(measure(response)["rt60"], rel=0.01)

"""The learned estimator, on real speech that it was not trained on, in simulated rooms."""

import numpy as np
import pytest
from scipy import signal

from lab.product import estimate
from lab.simulate.demo import SAMPLE_RATE as RATE
from lab.simulate.demo import recording, room, speech
from lab.truth import acoustics


@pytest.mark.parametrize("rt60", [0.2, 0.5, 1, 2, 4])
def test_it_finds_the_room_and_its_interval_holds_it(rt60):
    audio, truth = recording(rt60, seed=2)
    result = estimate(audio, RATE)[0]
    assert result["rt60"] == pytest.approx(truth, rel=0.15)
    assert result["low"] < truth < result["high"] < 2 * result["low"]
    assert result["sound"] == "speech"
    figures = acoustics.parameters(room(rt60, 2), RATE)
    assert result["c50"] == pytest.approx(figures["c50"], abs=3)
    assert result["drr"] == pytest.approx(figures["drr"], abs=5)
    bass, *others = result["bands"].values()
    assert others == pytest.approx([truth] * 5, rel=0.35)
    assert bass == pytest.approx(truth, rel=0.5)  # Most real rooms ring longer there than this one.


def test_the_first_estimate_comes_within_three_seconds_and_the_interval_narrows():
    course = estimate(recording(0.7, seed=1)[0], RATE, "--every", "1")
    widths = [line["high"] / line["low"] - 1 for line in (course[2], course[-1])]
    assert widths[1] < 0.8 * widths[0]
    assert estimate(recording(0.7, seed=1)[0][: RATE // 2], RATE)[0]["status"] == "too-short"


def test_dry_speech_reads_as_dry():
    assert estimate(speech() / 30, RATE)[0]["rt60"] < 0.2


@pytest.mark.parametrize("times", [(0.4, 1), (1, 0.4)])
def test_it_follows_a_move_within_ten_seconds(times):
    (old, _), (new, truth) = (recording(rt60, seed=1) for rt60 in times)
    result = estimate(np.concatenate([old, old, new[: 10 * RATE]]), RATE)[0]
    assert result["room_changes"] == 1
    assert result["rt60"] == pytest.approx(truth, rel=0.2)


def test_other_talkers_and_places_are_no_change_of_room():
    turns = [signal.resample_poly(speech(), 20, speed) for speed in (20, 16, 25, 18, 22, 20)]
    audio = np.concatenate([signal.oaconvolve(x, room(0.6, seed)) for seed, x in enumerate(turns)])
    result = estimate(audio / np.abs(audio).max(), RATE)[0]
    assert result["room_changes"] == 0
    assert result["rt60"] == pytest.approx(0.6, rel=0.1)


def test_a_long_hum_does_not_outweigh_the_talk():
    audio, _ = recording(0.6, seed=1)
    hum = 0.01 * np.sin(np.arange(600 * RATE) * 0.04) + 0.003 * np.random.default_rng(0).standard_normal(600 * RATE)
    result = estimate(np.concatenate([audio, hum]), RATE)[0]
    assert result["rt60"] == pytest.approx(estimate(audio, RATE)[0]["rt60"], rel=0.05)


@pytest.mark.parametrize("pads", [(120, 0), (0, 10), (3.3, 3.3)])
def test_digital_silence_is_no_evidence(pads):
    audio = recording(0.6, seed=1)[0][: 10 * RATE]
    result = estimate(np.pad(audio, [round(seconds * RATE) for seconds in pads]), RATE)[0]
    assert result["rt60"] == pytest.approx(estimate(audio, RATE)[0]["rt60"], rel=0.04)

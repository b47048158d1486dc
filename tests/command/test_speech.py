"""What any good weights of `rt60dereverb` do, on recorded speech in simulated rooms."""

import numpy as np
import pytest
from scipy import signal

from lab import product
from lab.simulate.demo import SAMPLE_RATE, room, speech

RATE = SAMPLE_RATE
TURN, PAUSE = 3 * RATE // 2, RATE // 2
TURNS = 8


def through(settings, x, rate=RATE):
    return product.through(f"rt60dereverb {settings}", x, rate)[:, 0].astype(float)


def change(before, after):
    return 20 * np.log10(np.linalg.norm(after) / np.linalg.norm(before))


def hiss(length, level):
    return level * np.random.default_rng(1).standard_normal(length)


def played(dry, response):
    return signal.oaconvolve(dry, response / np.linalg.norm(response))[: len(dry)]


@pytest.fixture(scope="module")
def dry():
    """Turns of talk, with pauses in which only the room sounds."""
    turns = 0.05 * speech()[: TURNS * TURN].reshape(TURNS, TURN) * signal.windows.tukey(TURN, 0.02)
    return np.pad(turns, ((0, 0), (0, PAUSE))).ravel()


@pytest.fixture(scope="module")
def wet(dry):
    return played(dry, room(0.7, seed=1)) + hiss(len(dry), 1e-5)


def changes(before, after):
    """Over the second half, in dB: of the talk, and of the tails from 60 ms into the pauses."""
    before, after = (x.reshape(TURNS, -1)[TURNS // 2 :] for x in (before, after))
    tails = TURN + RATE * 60 // 1000
    return change(before[:, :TURN], after[:, :TURN]), change(before[:, tails:], after[:, tails:])


def assert_dried(before, after):
    """The direct sound is a third of the talk's energy, and so 4.8 dB under it."""
    talk, tails = changes(before, after)
    assert -4.8 - 1.5 < talk < 0.5
    assert tails < talk - 5


@pytest.mark.parametrize("rate", [8000, 11025, 16000, 44100, 96000, 192000])
def test_tails_fall_and_the_voice_stays_at_any_rate(wet, rate):
    assert_dried(wet, signal.resample_poly(through("", signal.resample_poly(wet, rate, RATE), rate), RATE, rate))


@pytest.mark.parametrize("settings", ["look-ahead=true", "method=studio"])
def test_hearing_ahead_leaves_less_of_the_room(dry, wet, settings):
    response = room(0.7, seed=1)
    early = signal.oaconvolve(dry, response[: RATE // 50] / np.linalg.norm(response))[: len(dry)]
    live, ahead = through("", wet), through(settings, wet)
    assert_dried(wet, ahead)
    assert np.corrcoef(early, ahead)[0, 1] > np.corrcoef(early, live)[0, 1]


def test_the_band_above_8_khz_passes_with_the_voice(dry):
    fast = signal.resample_poly(dry, 3, 1)
    treble = signal.butter(8, 10000, "high", fs=3 * RATE, output="sos")
    sibilance = signal.sosfilt(signal.butter(8, 4000, "high", fs=3 * RATE, output="sos"), fast)
    fast += signal.sosfilt(treble, np.abs(sibilance))
    assert change(signal.sosfilt(treble, fast), signal.sosfilt(treble, through("", fast, 3 * RATE))) > -1


def test_it_removes_more_than_the_methods_without_a_network(wet):
    gains = {m: -np.diff(changes(wet, through(f"method={m}", wet)))[0] for m in ("auto", "spectral", "wpe")}
    assert gains["auto"] > max(gains["spectral"], gains["wpe"]) + 0.5


@pytest.mark.parametrize("seconds", [0.5, 2, 8])
def test_dry_speech_passes_however_short(seconds):
    x = 0.05 * speech()[: int(seconds * RATE)]
    assert change(x, through("", x) - x) < -15


@pytest.mark.parametrize("kind", ["hiss", "hum", "note"])
def test_steady_sound_after_talk_keeps_its_level(wet, kind):
    time = np.arange(len(wet) + 6 * RATE) / RATE
    note = 0.05 * np.sin(2 * np.pi * 440 * time) * (time > len(wet) / RATE)
    steady = {"hiss": hiss(len(time), 0.001), "hum": 0.002 * np.sin(2 * np.pi * 100 * time), "note": note}[kind]
    x = np.pad(wet, (0, 6 * RATE)) + steady + hiss(len(time), 1e-5)
    assert change(x[-5 * RATE :], through("", x)[-5 * RATE :]) == pytest.approx(0, abs=1)


@pytest.mark.parametrize("kind", ["silence", "constant", "loud", "wild"])
def test_it_recovers_from_minutes_without_sound_and_from_wild_values(wet, kind):
    minutes = {"silence": np.zeros(180 * RATE), "constant": np.full(180 * RATE, 0.5)}
    stretch = (minutes | {"loud": hiss(RATE, 300), "wild": hiss(RATE, 3e9)})[kind]
    after = through("", np.concatenate([wet, stretch, wet]))
    assert np.isfinite(after).all()
    assert_dried(wet, after[-len(wet) :])


def test_denoise_works_by_degrees(wet):
    x = np.pad(wet, (0, 3 * RATE)) + hiss(len(wet) + 3 * RATE, wet.std() / 20)
    half, full = (change(x[-2 * RATE :], through(f"denoise={share}", x)[-2 * RATE :]) for share in (0.5, 1))
    assert full < -18
    assert half / full == pytest.approx(0.55, abs=0.15)


@pytest.mark.parametrize("method", ["auto", "studio"])
def test_the_first_s_after_a_long_pause_is_not_taken_for_noise(method):
    talk, length, start = 0.05 * speech()[: 5 * RATE], RATE * 160 // 1000, 15 * RATE // 2
    treble = signal.butter(6, 4500, "high", fs=RATE, output="sos")
    s = signal.sosfilt(treble, hiss(length, 0.03)) * signal.windows.tukey(length, 0.5)
    word = talk[np.argmax(np.abs(talk) > 0.05) :][: RATE // 2] * signal.windows.tukey(RATE // 2, 0.1)
    x = played(np.r_[talk, np.zeros(start - len(talk)), s, word, np.zeros(RATE)], room(0.3, seed=1))
    x += np.random.default_rng(2).normal(0, 0.002, len(x))
    output = through(f"method={method} denoise=1", x)
    before, after = (signal.sosfilt(treble, y)[start : start + length] for y in (x, output))
    assert change(before, after) > -3


@pytest.mark.parametrize("method", ["auto", "studio"])
def test_a_talker_who_is_25_db_quieter_than_the_first_is_kept(method):
    dry = 0.2 * speech()[: 12 * RATE]
    quiet = dry * (np.arange(len(dry)) >= 5 * RATE) * 10 ** (-25 / 20)
    first, second = (played(y, room(0.3, seed=1)) for y in (dry * (quiet == 0), quiet))
    output = through(f"method={method} denoise=1", first + second + hiss(len(dry), 2e-5))
    spoken, before, after = (y[5 * RATE :].reshape(-1, RATE // 10).var(1) for y in (quiet, second, output))
    talking = spoken > 0.1 * spoken.mean()
    assert np.mean(after[talking] < 0.1 * before[talking]) <= 0.05, np.flatnonzero(talking & (after < 0.1 * before))

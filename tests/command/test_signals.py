"""Test signals: their recognition without --method, `rt60 sweep`, and `rt60 measure` with a room in the loop."""

import contextlib
import json
import subprocess
import threading

import numpy as np
import pytest
import soundfile
from scipy import signal

from lab.simulate import stimuli
from lab.simulate.demo import SAMPLE_RATE, claps, room, speech
from lab.truth import acoustics

ROOM = room(0.8, seed=1)
TRUTH = acoustics.parameters(ROOM, SAMPLE_RATE)["rt60"]


def recorded(dry, snr=50):
    return stimuli.recorded(np.random.default_rng(0), dry, ROOM, SAMPLE_RATE, snr)


def wrapped():
    played, sent = (stimuli.sweep(4, SAMPLE_RATE, distortion=share) for share in (0.03, 0))
    return stimuli.deconvolved(recorded(played)[SAMPLE_RATE:], sent)


def note():
    time = np.arange(2 * SAMPLE_RATE) / SAMPLE_RATE
    return sum(np.sin(2 * np.pi * 196 * order * time) / order for order in range(1, 20)) * 10 ** (-2 * time)


@pytest.fixture
def file_of(tmp_path):
    def write(sound):
        soundfile.write(tmp_path / "sound.wav", sound, SAMPLE_RATE, "FLOAT")
        return tmp_path / "sound.wav"

    return write


@pytest.mark.parametrize(
    ("make", "kind", "words"),
    [
        (lambda: ROOM / ROOM.max(), "impulse", "an impulse response"),
        (wrapped, "impulse", "an impulse response"),
        (lambda: np.clip(8 * recorded(stimuli.pop(SAMPLE_RATE), 90), -1, 1), "clipped-impulse", "a clipped impulse"),
        (lambda: recorded(stimuli.sweep(3, SAMPLE_RATE, distortion=0.03), 30), "sweep", "a sweep"),
        (
            lambda: recorded(stimuli.interrupted_noise(np.random.default_rng(1), SAMPLE_RATE, 2, 3)),
            "interrupted-noise",
            "interrupted noise",
        ),
    ],
)
def test_a_test_signal_is_measured_and_named(rt60, estimate, file_of, make, kind, words):
    path = file_of(make())
    (result,) = estimate(path)
    assert (result["method"], result["signal"]) == ("sweep" if kind == "sweep" else "schroeder", kind)
    assert result["rt60"] == pytest.approx(TRUTH, rel=0.06)
    assert estimate("--method", result["method"], path) == [result]
    assert f"measured from {words}" in rt60("estimate", path).stdout
    piped = rt60("estimate", "--format", "json", "-", input=path.read_bytes(), text=False).stdout
    assert json.loads(piped) == result | {"file": "-"}
    if kind != "interrupted-noise":
        assert estimate("--method", "auto", path)[0]["rt60"] is None


@pytest.mark.parametrize(
    "make",
    [
        lambda: recorded(speech()[: 8 * SAMPLE_RATE]),
        lambda: recorded(note()),
        lambda: claps(0.8, 4),
        lambda: recorded(np.random.default_rng(1).standard_normal(5 * SAMPLE_RATE))[2 * SAMPLE_RATE : 5 * SAMPLE_RATE],
    ],
)
def test_ordinary_sound_is_left_to_the_blind_estimator(estimate, file_of, make):
    assert estimate(file_of(make()))[0]["method"] == "auto"


def test_a_sweep_is_measured_by_any_bands_and_its_absence_is_named(estimate, file_of, talk):
    (result,) = estimate(
        "--method", "sweep", "--bands", "third-octave", file_of(recorded(stimuli.sweep(3, SAMPLE_RATE)))
    )
    assert result["bands"]["1250"] == pytest.approx(0.8, rel=0.15)
    assert estimate("--method", "sweep", talk)[0]["status"] == "no-sweep"


def test_the_transmission_index_is_the_references(estimate, file_of):
    assert estimate(file_of(ROOM / ROOM.max()))[0]["sti"] == pytest.approx(acoustics.sti(ROOM, SAMPLE_RATE), abs=0.01)


def test_our_sweep_survives_a_phones_encoder(rt60, run, estimate, file_of, tmp_path):
    rt60("sweep", "--duration", 4, "-o", tmp_path / "sweep.wav")
    assert "exists" in rt60("sweep", "-o", tmp_path / "sweep.wav", status=1).stderr
    dry, rate = soundfile.read(tmp_path / "sweep.wav")
    assert np.abs(dry).max() == pytest.approx(0.5, abs=0.001)
    run("ffmpeg", "-i", file_of(recorded(signal.resample_poly(dry, SAMPLE_RATE, rate), 35)), tmp_path / "memo.m4a")
    (result,) = estimate(tmp_path / "memo.m4a")
    assert (result["method"], result["rt60"]) == ("sweep", pytest.approx(TRUTH, rel=0.06))


@contextlib.contextmanager
def room_in_the_loop(server, gain, noise):
    """What plays on `speaker` is heard at `room.monitor` through ROOM, most of a second late."""
    form = ["--raw", "--format=float32le", f"--rate={SAMPLE_RATE}", "--channels=1"]
    block, random = SAMPLE_RATE // 10, np.random.default_rng(0)
    with (
        subprocess.Popen(
            ["parec", "--device=speaker.monitor", "--latency-msec=50", *form], stdout=subprocess.PIPE
        ) as ear,
        subprocess.Popen(["pacat", "--device=room", "--latency-msec=100", *form], stdin=subprocess.PIPE) as mouth,
    ):

        def relay():
            ringing = np.zeros(block + len(ROOM) - 1)
            mouth.stdin.write((noise * random.standard_normal(7 * block)).astype("<f4").tobytes())
            while len(data := ear.stdout.read(4 * block)) == 4 * block:
                ringing += signal.fftconvolve(np.frombuffer(data, "<f4"), gain * ROOM / np.linalg.norm(ROOM))
                heard = np.clip(ringing[:block] + noise * random.standard_normal(block), -1, 1)
                mouth.stdin.write(heard.astype("<f4").tobytes())
                mouth.stdin.flush()
                ringing = np.pad(ringing[block:], (0, block))

        thread = threading.Thread(target=relay)
        thread.start()
        try:
            server.wait_for_listeners()
            yield
        finally:
            ear.terminate()
            thread.join()


MEASURE = ("measure", "--device", "room.monitor", "--speaker", "speaker", "--duration", 2)


def test_measure_starts_softly_and_saves_the_response(rt60, estimate, server, tmp_path):
    with room_in_the_loop(server, gain=1, noise=1.5e-3):
        done = rt60(*MEASURE, "--format", "json", "-o", tmp_path / "response.wav")
    result = json.loads(done.stdout)
    assert done.stderr.startswith("rt60: playing a sweep at -30 dB")
    assert result["level"] > -30
    assert result["rt60"] == pytest.approx(TRUTH, rel=0.06)
    assert estimate(tmp_path / "response.wav")[0]["rt60"] == pytest.approx(result["rt60"], rel=0.01)


@pytest.mark.parametrize(("gain", "cause"), [(0.002, "too faint"), (100, "clipped")])
def test_measure_says_what_went_wrong_and_gives_no_figure(rt60, server, tmp_path, gain, cause):
    with room_in_the_loop(server, gain, noise=1e-4):
        done = rt60(*MEASURE, "--level", -30, "-o", tmp_path / "response.wav", status=1)
    assert cause in done.stderr
    assert (done.stdout, list(tmp_path.iterdir())) == ("", [])


@pytest.mark.parametrize(("option", "cause"), [("--device", "cannot listen to"), ("--speaker", "cannot play on")])
def test_measure_names_a_device_that_is_not_there(rt60, server, option, cause):
    assert f"{cause} pulse:nowhere" in rt60("measure", option, "nowhere", status=1).stderr

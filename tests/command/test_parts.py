"""Recordings that hold more than one thing: several rooms, unrelated channels, or a bang beside the talk."""

import csv
import json
import re

import numpy as np
import pytest
import soundfile
from scipy import signal

from lab import product
from lab.product import estimate
from lab.simulate import mixed, stimuli
from lab.simulate.demo import SAMPLE_RATE as RATE
from lab.simulate.demo import recording, room, speech
from lab.truth import acoustics
from tests.support.programs import COMMAND


def talk_in(rt60, seconds, start=0):
    return np.resize(np.roll(recording(rt60, seed=1)[0], -start * RATE), round(seconds * RATE))


def truth(rt60):
    return pytest.approx(recording(rt60, seed=1)[1], rel=0.15)


def dry(seconds, start=0):
    x = np.resize(np.roll(speech(), -start * RATE), seconds * RATE)
    return 0.3 * x / np.abs(x).max()


def swept(rt60):
    return stimuli.recorded(np.random.default_rng(0), stimuli.sweep(3, RATE), room(rt60, 1), RATE, 50)


@pytest.fixture(scope="module")
def walk(tmp_path_factory):
    """15 s in a room of 0.4 s, 40 s in one of 1.6 s, and 15 s in one of 0.75 s."""
    path = tmp_path_factory.mktemp("walk") / "walk.wav"
    soundfile.write(path, np.concatenate([talk_in(0.4, 15), talk_in(1.6, 40), talk_in(0.75, 15)]), RATE)
    return path


def interview():
    """A dry host on the left and a guest in a room on the right, in turns of five seconds."""
    turns = np.arange(30 * RATE) // (5 * RATE) % 2
    guest = signal.oaconvolve(dry(30, 11) * turns, room(0.9, 1))[: 30 * RATE]
    noise = 3e-4 * np.random.default_rng(1).standard_normal((30 * RATE, 2))
    return np.c_[dry(30) * (1 - turns), 0.3 * guest / np.abs(guest).max()] + noise


def test_a_walk_gives_the_room_heard_for_longest_and_says_that_there_are_more(rt60, estimate, walk):
    (result,) = estimate(walk)
    assert (result["rt60"], result["rooms"]) == (truth(1.6), 3)
    assert "one of 3 rooms: try --by" in rt60("estimate", walk).stdout
    assert estimate("--every", 69, walk)[0]["rt60"] == truth(0.75)


def test_a_walks_segments_cover_it_and_end_where_the_rooms_do(rt60, estimate, walk):
    segments = estimate("--by", "segment", walk)
    assert [segment["rt60"] for segment in segments] == [truth(0.4), truth(1.6), truth(0.75)]
    assert [segment["end"] for segment in segments] == pytest.approx([15, 55, 70], abs=1.5)
    assert [segment["start"] for segment in segments] == [0] + [segment["end"] for segment in segments[:-1]]
    rows = list(
        csv.DictReader(rt60("estimate", "--format", "csv", "--by", "channel,segment", walk).stdout.splitlines())
    )
    assert list(rows[0])[-3:] == ["channel", "start", "end"]
    assert [float(row["end"]) for row in rows] == [segment["end"] for segment in segments]


def test_the_element_posts_each_segment_as_it_ends(run, estimate, walk):
    said = run("gst-launch-1.0", "-m", *f"filesrc location={walk} ! wavparse ! rt60 ! fakesink".split()).stdout
    posted = list(re.finditer(r"rt60-segment, .*\brt60=\(double\)([\d.]+).* timestamp=\(guint64\)(\d+)", said))
    segments = estimate("--by", "segment", walk)
    assert [float(found[1]) for found in posted] == pytest.approx([s["rt60"] for s in segments], abs=1e-4)
    assert [int(found[2]) / 1e9 for found in posted] == pytest.approx([s["start"] for s in segments], abs=1e-3)
    assert said[: posted[0].start()].count("(element): rt60,") < 25


@pytest.mark.parametrize(("start", "duration"), [("15", "40"), ("0:15", "0:40,0"), ("0:00:15.0", "40")])
def test_a_part_is_as_a_file_of_its_own(estimate, walk, start, duration):
    (result,) = estimate("--start", start, "--duration", duration, "--by", "segment", walk)
    assert (result["start"], result["end"]) == (15, 55)
    assert result["rt60"] == product.estimate(soundfile.read(walk)[0][15 * RATE : 55 * RATE], RATE)[0]["rt60"]


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("--start 1:11", 1, "ends after 70.0 s"),
        ("--start 1:60", 2, "such as 1:30"),
        ("--start -1", 2, "such as 1:30"),
        ("--start 1:", 2, "such as 1:30"),
        ("--duration 0", 2, "more than 0"),
        ("--by room", 2, "channel, segment"),
        ("--by segment --method ml", 2, "does not tell rooms apart"),
        ("--by segment --every 1", 2, "leave out"),
        ("--by channel --method coherence", 2, "compares two channels"),
        ("--set multi-channel=true", 2, "--by channel"),
    ],
)
def test_a_part_that_cannot_be_given_is_refused(rt60, walk, options, status, cause):
    assert cause in rt60("estimate", *options.split(), walk, status=status).stderr


def test_a_call_adds_each_turn_to_its_room():
    audio = np.concatenate([talk_in((0.35, 1.1)[turn % 2], 8, 4 * turn) for turn in range(6)])
    segments = estimate(audio, RATE, "--by", "segment")
    assert [segment["rt60"] for segment in segments] == [truth(0.35), truth(1.1)] * 3
    first, second, third = (segment["speech_seconds"] for segment in segments[::2])
    assert 1.5 * first < second < third / 1.2
    assert estimate(audio, RATE)[0]["rooms"] == 2


def test_a_headset_is_a_segment_but_no_room():
    audio = np.concatenate([talk_in(0.8, 12), dry(25)])
    assert [segment["room_heard"] for segment in estimate(audio, RATE, "--by", "segment")] == [True, False]
    *_, live, whole = estimate(audio, RATE, "--every", "6")
    assert (live["rt60"], live["room_changes"]) == (truth(0.8), 0)
    assert (whole["rt60"], whole["rooms"]) == (truth(0.8), 1)


def test_memory_is_flat_with_a_change_every_minute(run, tmp_path):
    minutes = np.concatenate([talk_in(0.4, 60), talk_in(1.2, 60)])[::2]
    soundfile.write(tmp_path / "two.wav", minutes, RATE // 2)

    def kilobytes(count):
        line = f"sox two.wav -t wav - repeat {count - 1} | /usr/bin/time -f %M {COMMAND} estimate --format json -"
        done = run("bash", "-c", line, cwd=tmp_path)
        assert json.loads(done.stdout)["room_changes"] == 2 * count - 1
        return int(done.stderr.split()[-1])

    assert kilobytes(60) < kilobytes(2) + 1500


@pytest.mark.parametrize("host", [0, 1])
def test_the_result_is_of_the_channel_that_hears_a_room(host):
    audio = np.roll(interview(), host, 1)
    (whole,) = estimate(audio, RATE)
    assert (whole["rt60"], whole["rooms"]) == (truth(0.9), 1)
    channels = estimate(audio, RATE, "--by", "channel")
    assert [result["channel"] for result in channels] == [0, 1]
    assert (channels[host]["room_heard"], channels[1 - host]["rt60"]) == (False, truth(0.9))


def test_two_rooms_on_two_channels_are_not_blended():
    (whole,) = estimate(np.c_[talk_in(0.4, 20), talk_in(1.3, 20, 7)], RATE)
    assert (whole["rt60"], whole["rooms"]) == (truth(0.4), 2)


@pytest.mark.parametrize("options", ["--method auto", "--method ml", "--method ml --bands octave", "--method slope"])
def test_a_channels_result_is_that_of_the_channel_alone(options):
    audio = np.c_[talk_in(0.4, 12), talk_in(1.3, 12, 7)]
    alone = [estimate(audio[:, channel], RATE, *options.split())[0] | {"channel": channel} for channel in (0, 1)]
    together = estimate(audio, RATE, "--by", "channel", *options.split())
    assert [result | {"file": ""} for result in together] == [result | {"file": ""} for result in alone]


@pytest.mark.parametrize("name", ["bump", "click", "thunder", "vacuum", "rain", "riser", "applause"])
@pytest.mark.parametrize("order", [1, -1])
def test_talk_outranks_a_bang(name, order):
    talk = talk_in(0.6, 20)
    sound = mixed.interruptions(np.random.default_rng(1), talk, room(0.6, 1))[name]
    audio = np.concatenate([talk, sound][::order])
    audio += 0.003 * talk.std() * np.random.default_rng(1).standard_normal(len(audio))
    assert estimate(audio / np.abs(audio).max(), RATE)[0]["rt60"] == truth(0.6)


def test_a_sweep_beside_talk_is_measured_if_they_agree_and_else_reported_apart():
    (same,) = estimate(np.concatenate([talk_in(0.6, 15), swept(0.6)]), RATE)
    assert (same["method"], same["rooms"]) == ("sweep", 1)
    audio = np.concatenate([talk_in(0.6, 15), swept(1.5)])
    (whole,) = estimate(audio, RATE)
    assert (whole["method"], whole["rt60"], whole["rooms"]) == ("auto", truth(0.6), 2)
    parts = [(part["method"], part["rt60"]) for part in estimate(audio, RATE, "--by", "segment")]
    assert parts == [("auto", truth(0.6)), ("sweep", truth(1.5))]


def test_each_sweep_is_a_segment_and_the_window_holds_for_them():
    audio = np.concatenate([swept(0.8), swept(1.8), swept(0.4)])
    assert [part["rt60"] for part in estimate(audio, RATE, "--by", "segment")] == [truth(0.8), truth(1.8), truth(0.4)]
    assert estimate(audio, RATE)[0]["rooms"] == 3
    assert estimate(audio, RATE, "--window", "4")[0]["rt60"] == truth(0.4)
    assert estimate(np.concatenate([swept(0.8), talk_in(0.6, 20)]), RATE, "--window", "10")[0]["method"] == "auto"


def test_a_sweep_erases_neither_the_estimate_nor_the_changes():
    talk = np.concatenate([talk_in(0.4, 15), talk_in(1.2, 20)])
    before, after = (estimate(x, RATE, "--method", "auto")[0] for x in (talk, np.concatenate([talk, swept(1.2)])))
    assert (after["rt60"], after["room_changes"]) == (pytest.approx(before["rt60"], rel=0.03), 1)


@pytest.mark.parametrize(
    "form", ["lead 0.1", "lead 0.113", "lead 0.13", "lead 65", "pad 70", "delay 0.08", "delay 0.25"]
)
@pytest.mark.parametrize("rt60", [0.5, 5])
def test_a_response_is_known_however_it_is_padded(form, rt60):
    h, (kind, seconds) = room(rt60, 1), form.split()
    at = {"lead": 0, "delay": RATE // 200, "pad": len(h)}[kind]
    (result,) = estimate(np.insert(h, at, np.zeros(round(float(seconds) * RATE))) / h.max(), RATE)
    assert (result["method"], result["rt60"]) == (
        "schroeder",
        pytest.approx(acoustics.parameters(h, RATE)["rt60"], rel=0.04),
    )
    assert ("c50" in result) == (kind != "delay")


def test_a_report_draws_the_segments_and_gives_no_verdict(rt60, run, walk, tmp_path):
    words = ["report", walk, "--use", "classroom", "--volume", 200]
    assert "3 different rooms" in rt60(*words, "-o", tmp_path / "a.pdf").stderr
    assert "Segments" in run("pdftotext", tmp_path / "a.pdf", "-").stdout
    for name, part in (("unknown", []), ("fail", ["--start", 16, "--duration", 38])):
        rt60(*words, *part, "-o", tmp_path / f"{name}.json")
        assert json.loads((tmp_path / f"{name}.json").read_text())["verdict"] == name


def share_left(x, reference):
    return 10 * np.log10(np.sum((x - reference) ** 2) / np.sum(reference**2) + 1e-20)


@pytest.mark.parametrize(("linking", "closest"), [("auto", -18), ("never", -100)])
def test_unrelated_channels_are_dereverberated_as_if_alone(linking, closest):
    """Over each talker's third turn. With `auto`, a channel's own chain starts only when it first speaks."""
    audio, later = interview(), slice(20 * RATE, None)
    alone = np.hstack([product.through("rt60dereverb", channel, RATE) for channel in audio.T])[later]
    chosen, linked = (
        product.through(f"rt60dereverb link-channels={x}", audio, RATE)[later] for x in (linking, "always")
    )
    for channel in (0, 1):
        assert share_left(chosen[:, channel], alone[:, channel]) < closest
    assert share_left(linked[:, 0], alone[:, 0]) > share_left(chosen[:, 0], alone[:, 0]) + 10


@pytest.mark.parametrize("rt60", [0.3, 2])
def test_a_pair_of_microphones_stays_together(rt60):
    pair = np.stack([signal.oaconvolve(dry(12), room(rt60, seed))[: 12 * RATE] for seed in (1, 2)], 1) * [1, -0.2]
    pair = pair / np.abs(pair).max() + 3e-4 * np.random.default_rng(1).standard_normal(pair.shape)
    chosen, linked, apart = (
        product.through(f"rt60dereverb link-channels={x}", pair, RATE) for x in ("auto", "always", "never")
    )
    assert np.array_equal(chosen, linked)
    # The choice matters: left to itself, the weaker microphone would have something else taken out.
    assert share_left((pair - apart)[:, 1], (pair - linked)[:, 1]) > -15

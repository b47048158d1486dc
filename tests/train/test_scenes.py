"""What the dereverberator is asked to make of sounds other than talk."""

import numpy as np
import pytest

from lab.material.library import Library
from lab.material.store import Sound
from lab.simulate.demo import room
from lab.simulate.signals import RATE
from lab.train import backgrounds
from lab.train.dereverb import scenes


def scene_of(kind, seed, monkeypatch):
    """A burst every second in a room without noise: what is heard, and its targets with and without denoising."""
    bursts = np.random.default_rng(seed).standard_normal((20, RATE)) * (np.arange(RATE) < RATE // 10)
    sound = Sound(bursts.ravel().astype(np.float32), RATE)
    response = room(1, seed).astype(np.float32)
    monkeypatch.setattr(scenes, "KINDS", {kind: 1})
    monkeypatch.setitem(scenes.DRY_SHARES, kind, 0)
    monkeypatch.setattr(scenes, "_room", lambda random, material, count: ([response] * count, True))
    monkeypatch.setattr(scenes, "_passing", lambda stage, kind: sound.excerpt(stage.random, stage.length, stage.rate))
    monkeypatch.setattr(backgrounds, "at_the_microphone", lambda stage, channels: 0)
    sounds, _, rate = scenes.scene(np.random.default_rng(seed), Library({}), decay=0.25)
    return sounds[0], sounds[-2], sounds[-1], rate


def decay(x, rate):
    """In seconds for 60 dB, from the fall between 50 and 150 ms after the bursts end."""
    powers = np.square(x[: len(x) // rate * rate], dtype=float).reshape(-1, 100, rate // 100).mean((0, 2))
    end = np.argmax(np.convolve(np.r_[powers, powers], np.ones(10), "valid")) + 10
    early, late = (np.take(powers, range(end + k, end + k + 5), mode="wrap").sum() for k in (3, 13))
    return 0.6 / np.log10(early / late)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("kind", "left"), [("music", 1), ("singing", 1 / (1 / 1 + 1 / 0.25))])
def test_music_keeps_its_room_and_singing_loses_it_only_with_the_noise(kind, left, seed, monkeypatch):
    heard, kept, denoised, rate = scene_of(kind, seed, monkeypatch)
    assert np.array_equal(kept, heard)
    assert decay(denoised, rate) == pytest.approx(left, rel=0.25)

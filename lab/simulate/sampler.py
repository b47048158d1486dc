"""Plays composed music on recorded single notes of real instruments."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from lab.simulate import music
from lab.simulate.signals import RATE, Random, log_uniform, unit, wander

FRAME = RATE // 100


@dataclass
class Sample:
    sound: np.ndarray
    pitch: float  # MIDI number


def _pitch(x: np.ndarray) -> float:
    """From the shortest lag at which the sound nearly repeats as well as at any."""
    x = x[len(x) // 8 :][: RATE // 4]
    likeness = signal.correlate(x, x, method="fft")[len(x) - 1 :][: RATE // 35]
    lags = signal.find_peaks(likeness)[0]
    lags = lags[lags >= RATE // 2000]
    if len(lags) == 0:
        return 60
    lag = lags[np.argmax(likeness[lags] >= likeness[lags].max() - 0.1 * likeness[0])]
    return float(69 + 12 * np.log2(RATE / lag / 440))


def notes_of(x: np.ndarray) -> list[Sample]:
    """The notes of a recording in which silence parts them."""
    power = (x[: len(x) // FRAME * FRAME].reshape(-1, FRAME) ** 2).mean(1)
    spans = ndimage.find_objects(ndimage.label(ndimage.maximum_filter1d(power, 3) > 3e-4 * power.mean())[0])
    sounds = [x[span.start * FRAME : span.stop * FRAME] for (span,) in spans if span.stop - span.start >= 15]
    return [Sample(sound / np.abs(sound).max(), _pitch(sound)) for sound in sounds]


def _part(random: Random, notes: list[music.Note], samples: list[Sample]) -> np.ndarray:
    out = np.zeros(music.PIECE_SECONDS * RATE, np.float32)
    pitches = np.array([sample.pitch for sample in samples])
    octaves = round((np.median(pitches) - np.median([note.pitch for note in notes] or [60])) / 18)
    release, whole = log_uniform(random, 0.01, 0.09), random.random() < 0.35
    for note in notes:
        pitch = note.pitch + 12 * octaves + random.normal(0, 0.07)
        sample = samples[np.argmin(np.abs(pitches - pitch) + random.uniform(0, 2, len(pitches)))]
        speed = 2 ** (((pitch - sample.pitch + 6) % 12 - 6) / 12)
        x = np.interp(np.arange(0, min(len(sample.sound), 6 * RATE), speed), np.arange(len(sample.sound)), sample.sound)
        length, fade = int(max(note.length, 0.05) * RATE), RATE // 25
        if whole and len(x) > 2 * length > 8 * fade:  # the player's own ending, spliced on
            head, ending = x[: length // 2 + fade].copy(), x[-(length // 2 + 6 * fade) :]
            ramp = np.linspace(0, np.pi / 2, fade)
            head[-fade:] = head[-fade:] * np.cos(ramp) + ending[:fade] * np.sin(ramp)
            x = np.concatenate([head, ending[fade:]])
        else:
            x = x[: length + int(8 * release * RATE)]
            x[length:] *= np.exp(-np.arange(len(x[length:])) / (release * random.uniform(0.6, 1.5) * RATE))
        start = min(int(note.start * RATE), len(out))
        x = x[: len(out) - start]
        out[start : start + len(x)] += x * np.exp(0.15 * wander(random, len(x), 0.4)) * (note.velocity / 100) ** 2
    return unit(out)


def ensemble(random: Random, instruments: list[list[Sample]]) -> np.ndarray:
    """A new piece for up to five players."""
    parts = [
        _part(random, notes, instruments[random.integers(len(instruments))]) for notes in music.compose(random)[0][:5]
    ]
    return unit(np.sum([part * random.uniform(0.5, 1) for part in parts], axis=0))

"""Dry talk: turns, pauses and levels."""

from functools import cache

import numpy as np
from scipy import signal

from lab.material.store import Sound
from lab.simulate.signals import log_uniform, unit, white
from lab.train.backgrounds import Stage

WIDEST_GAP = 27  # dB between two talkers
UNDER_THE_VOICE = 72  # Hz, below which a recording's own hum and rumble would teach the network to keep them
# The shares of turns that are made to open with a fricative, which after a pause is easily taken for noise.
OWN_FRICATIVE, SIMULATED_FRICATIVE = 0.2, 0.15
BRIGHT = 3500  # Hz, the least mean frequency of a sibilant


@cache
def _above_hum(rate: int) -> np.ndarray:
    return np.asarray(signal.butter(10, UNDER_THE_VOICE, "high", fs=rate, output="sos"))


def _fade_in(x: np.ndarray, length: int) -> None:
    x[:length] *= np.linspace(0, 1, length, dtype=np.float32)[: len(x)]


def _turn(stage: Stage, talker: Sound, speed: float, length: int) -> np.ndarray:
    """At most `length` samples, from one quiet place to another."""
    frame = stage.rate // 100
    x = talker.excerpt(stage.random, length // frame * frame, stage.rate, speed)
    frames = signal.sosfilt(_above_hum(stage.rate), x).astype(np.float32).reshape(-1, frame)
    power = np.einsum("ij,ij->i", frames, frames) / frame + 1e-4
    third = len(power) // 3
    frames = frames[np.argmax(power[:third] < 2 * power[:third].min()) : len(power) - np.argmin(power[:-third:-1])]
    _fade_in(frames[0], frame)
    _fade_in(frames[-1, ::-1], frame)
    return np.asarray(frames.ravel() / np.sqrt(power[power > power.max() / 1000].mean()))


def _from_a_sibilant(x: np.ndarray, rate: int) -> np.ndarray:
    """A turn from the first sibilant in its first half, if there is one."""
    frame = rate // 100
    frames = x[: len(x) // 2 // frame * frame].reshape(-1, frame)
    power, slope = np.square(frames).mean(1), np.square(np.diff(frames)).mean(1)
    hissing = (power > 1e-3) & (slope > power * (2 * np.sin(np.pi * BRIGHT / rate)) ** 2)
    x = x[np.argmax(hissing) * frame :].copy()
    _fade_in(x, frame)
    return x


def _after_a_fricative(stage: Stage, x: np.ndarray) -> np.ndarray:
    """A turn from its first loud sound, led by a band of noise from an "sh" to a sharp "s"."""
    random, rate = stage.random, stage.rate
    band = [log_uniform(random, 1800, 5500), min(log_uniform(random, 7000, 15000), 0.49 * rate)]
    length, overlap = int(random.uniform(0.07, 0.22) * rate), rate // 50
    sections = signal.butter(random.integers(1, 7), band, "band", fs=rate, output="sos")
    hiss = unit(signal.sosfilt(sections, white(random, length))) * signal.windows.tukey(length, random.uniform(0.3, 1))
    x = x[np.argmax(np.abs(x) > 0.3) :].copy()
    _fade_in(x, overlap)
    x = np.pad(x, (length - overlap, overlap))
    x[:length] += hiss * stage.under(1, 10, 24)
    return x


def _opened(stage: Stage, x: np.ndarray) -> np.ndarray:
    choice = stage.random.random()
    if choice < OWN_FRICATIVE:
        return _from_a_sibilant(x, stage.rate)
    return _after_a_fricative(stage, x) if choice < OWN_FRICATIVE + SIMULATED_FRICATIVE else x


def conversation(stage: Stage, talkers: list[Sound]) -> tuple[np.ndarray, np.ndarray]:
    """A row for each talker, of whom the quietest has a level of one; and at each sample, the last speaker's level."""
    random, rate = stage.random, stage.rate
    speeds = [stage.speed(0.17) for _ in talkers]
    gains = np.ones(len(talkers))
    if len(talkers) > 1:
        gains[random.integers(len(talkers))] = 10 ** (random.uniform(0, random.choice([8, WIDEST_GAP])) / 20)
    rows, levels = np.zeros((len(talkers), stage.length), np.float32), np.full(stage.length, gains[0], np.float32)
    start, who = 0 if random.random() < 0.4 else int(random.uniform(0.5, 3.5) * rate), 0
    while start < stage.length:
        length = int(random.uniform(1, 5 if len(talkers) > 1 else 9) * rate)
        x = _opened(stage, _turn(stage, talkers[who], speeds[who], length))[: stage.length - start]
        rows[who, start : start + len(x)] += x * np.float32(gains[who] * 10 ** (random.normal(0, 2) / 20))
        levels[start:] = gains[who]
        pause = random.uniform(1.2, 4) if random.random() < 0.2 else log_uniform(random, 0.05, 0.9)
        overlap = len(talkers) > 1 and random.random() < 0.15
        start += len(x) * 3 // 4 + 1 if overlap else len(x) + int(pause * rate)
        who = (who + 1) % len(talkers)
    return rows, levels

"""Noises and transients. Each maker returns `length` samples at RATE, at any level."""

import numpy as np
from scipy import signal

from lab.simulate.signals import RATE, Random, excerpt, log_uniform, resonate, unit, wander, white


def hiss(random: Random, length: int) -> np.ndarray:
    """Steady noise, from white to a rumble, with resonances."""
    x = signal.lfilter([1], [1, -random.choice([0, 0.7, 0.9, 0.97])], white(random, length))
    return resonate(random, x, 3, 7, sharpest=12)


def tones(random: Random, length: int) -> np.ndarray:
    """A steady tone, mains hum or a motor's whine."""
    pitch = random.choice([50, 60, 100, 120, log_uniform(random, 30, 400), log_uniform(random, 200, 4000)])
    harmonics = np.arange(1, min(random.choice([1, 3, 8, 30, 80]), int(0.47 * RATE / pitch)) + 1)
    spectrum = harmonics ** -random.uniform(0, 1.5) * np.exp(random.normal(0, 0.7, len(harmonics)))
    cycle = np.fft.irfft(np.append(0, spectrum * np.exp(2j * np.pi * random.random(len(harmonics)))), 65536)
    drift = 1 + random.choice([0, 0, 0.002, 0.02]) * wander(random, length, log_uniform(random, 0.2, 4))
    return np.asarray(cycle[(np.cumsum(drift, dtype=float) * pitch * 65536 / RATE).astype(int) & 65535], np.float32)


def machine(random: Random, length: int) -> np.ndarray:
    """A fan or an engine: hiss and tones that may throb."""
    x = unit(hiss(random, length)) + unit(tones(random, length)) * log_uniform(random, 0.05, 2)
    phase = np.arange(length, dtype=np.float32) * np.float32(2 * np.pi * log_uniform(random, 1.5, 40) / RATE)
    return np.asarray(x * (1 + random.choice([0, 0.1, 0.25, 0.5]) * np.sin(phase)), np.float32)


def gusts(random: Random, length: int) -> np.ndarray:
    """Wind, traffic or surf: layers of hiss that swell apart."""
    swells = [random.uniform(0.1, 0.8) * wander(random, length, log_uniform(random, 0.15, 3)) for _ in range(2)]
    return np.asarray(sum(unit(hiss(random, length)) * np.exp(swell) for swell in swells))


def babble(random: Random, length: int, talkers: list[np.ndarray]) -> np.ndarray:
    voices = random.integers(len(talkers), size=int(log_uniform(random, 3, 30)))
    return np.asarray(sum(excerpt(random, talkers[k], length) * log_uniform(random, 0.35, 1) for k in voices))


def scatter(random: Random, length: int, sounds: list[np.ndarray], per_second: float, spread: float) -> np.ndarray:
    """`sounds` at random or nearly regular times, with levels `spread` nepers apart."""
    count = max(2, int(per_second * length / RATE))
    regular = (np.arange(count) + random.random() / 2 + random.uniform(0, random.uniform(0, 0.5), count)) / count
    x = np.zeros(length, np.float32)
    for start in (length * (regular if random.random() < 0.5 else random.random(count))).astype(int):
        sound = sounds[random.integers(len(sounds))][: length - start]
        x[start : start + len(sound)] += sound * np.float32(np.exp(random.normal(0, spread)))
    return x


def _burst(random: Random, seconds: float) -> np.ndarray:
    t = np.arange(int(9 * seconds * RATE) + 64, dtype=np.float32) / RATE
    return resonate(random, white(random, len(t)) * np.exp(-t / seconds), 2, 9, sharpest=2)


def claps(random: Random, length: int) -> np.ndarray:
    """Claps, knocks or footsteps, which have next to no decay of their own."""
    seconds = log_uniform(random, 0.0007, 0.009)
    sounds = [unit(_burst(random, seconds * random.uniform(0.7, 1.4))) for _ in range(5)]
    return scatter(random, length, sounds, log_uniform(random, 0.25, 3), random.uniform(0.1, 0.5))


def _ring(random: Random) -> np.ndarray:
    seconds = log_uniform(random, 0.008, 0.2)
    t = np.arange(int(7 * seconds * RATE), dtype=np.float32) / RATE
    modes = [np.sin(2 * np.pi * log_uniform(random, 200, 7000) * t) * random.random() for _ in range(4)]
    return np.asarray(np.sum(modes, axis=0) * np.exp(-t / seconds))


def _chirp(random: Random) -> np.ndarray:
    length = int(log_uniform(random, 0.04, 0.6) * RATE)
    pitch = log_uniform(random, 400, 4500) * np.exp(random.choice([0, 0.15]) * wander(random, length, 0.05))
    return np.asarray(np.sin(2 * np.pi * np.cumsum(pitch, dtype=float) / RATE) * signal.windows.tukey(length, 0.3))


def birdsong(random: Random, length: int) -> np.ndarray:
    return scatter(random, length, [_chirp(random) for _ in range(6)], log_uniform(random, 1, 10), 0.8)


def clatter(random: Random, length: int) -> np.ndarray:
    """Dishes, keys, drops, birds and beeps: decays that are not the room's."""
    makers = (_ring, _chirp, lambda r: _burst(r, log_uniform(r, 0.001, 0.08)))
    sounds = [unit(makers[k](random)) for k in random.choice(random.integers(3, size=2), 6)]
    return scatter(random, length, sounds, log_uniform(random, 0.3, 25), random.uniform(0.3, 0.9))


def sweeps(random: Random, length: int) -> np.ndarray:
    """The test signal of a room measurement, exponential or linear, over and over."""
    t = np.arange(int(log_uniform(random, 1, 30) * RATE)) / RATE
    low, high = log_uniform(random, 15, 150), log_uniform(random, 6000, 22000)
    pitch = low * (high / low) ** (t / t[-1]) if random.random() < 0.85 else low + (high - low) * t / t[-1]
    sweep = np.sin(2 * np.pi * np.cumsum(pitch) / RATE) * np.clip((0.48 * RATE - pitch) / 400, 0, 1)
    return excerpt(random, np.pad(sweep, (0, int(random.uniform(0.3, 3) * RATE))).astype(np.float32), length)


def bursts(random: Random, length: int) -> np.ndarray:
    """Noise that is switched on and off, as in the interrupted-noise method of measuring a room."""
    on, off, edge = log_uniform(random, 0.05, 1.5), log_uniform(random, 0.2, 2), log_uniform(random, 0.001, 0.02)
    gain = np.zeros(length, np.float32)
    start = int(random.uniform(0, off) * RATE)
    while start < length:
        size = int(on * random.uniform(0.5, 1.5) * RATE)
        shape = signal.windows.tukey(size, edge * RATE / size) * log_uniform(random, 0.3, 1)
        gain[start : start + size] = shape[: length - start]
        start += size + int(off * random.uniform(0.4, 1.6) * RATE)
    return np.asarray(gain * (hiss(random, length) if random.random() < 0.6 else white(random, length)))

"""What rooms hold besides the talker. Each maker returns `length` samples at `rate`, at any level."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import signal

from lab.material.library import Filter, Library
from lab.simulate import noises
from lab.simulate.signals import RATE, Random, at_speed, log_uniform, resonate, unit, wander, white


@dataclass(frozen=True)
class Stage:
    """What every maker needs."""

    random: Random
    library: Library
    length: int
    rate: int

    def speed(self, spread: float) -> float:
        return float(np.exp(self.random.uniform(-spread, spread)))

    def recorded(self, kind: str, spread: float, *filters: Filter) -> np.ndarray:
        sound = self.library.draw(self.random, kind, *filters)
        return sound.excerpt(self.random, self.length, self.rate, self.speed(spread))

    def simulated(self, maker: Callable[[Random, int], np.ndarray]) -> np.ndarray:
        """What `maker` makes at RATE, at its own pitch."""
        x = maker(self.random, self.length * RATE // self.rate + 1)
        return at_speed(x, RATE / self.rate)[: self.length]

    def scattered(self, sounds: list[np.ndarray], per_second: float, spread: float) -> np.ndarray:
        return noises.scatter(self.random, self.length, sounds, per_second * RATE / self.rate, spread)

    def swell(self, seconds: float) -> np.ndarray:
        return wander(self.random, self.length, seconds * self.rate / RATE)

    def under(self, low: float, likeliest: float, high: float) -> np.float32:
        """A gain, from a triangle of dB below one."""
        return np.float32(10 ** (-self.random.triangular(low, likeliest, high) / 20))


def floor(stage: Stage) -> np.ndarray:
    """A microphone's own noise and a quiet room's, from white through pink to brown."""
    x = white(stage.random, stage.length)
    slopes = [[1, -stage.random.uniform(0, 0.7), 0, 1, -stage.random.uniform(0.7, 0.99), 0]]
    slopes += [[1, -stage.random.uniform(0.85, 0.98), 0, 1, -0.98, 0]]
    x = signal.sosfilt(np.array(slopes, np.float32), x) if stage.random.random() < 0.85 else x
    return resonate(stage.random, x, 2, 5) if stage.random.random() < 0.5 else x


def rumble(stage: Stage) -> np.ndarray:
    """Traffic, a laptop's casing, a knocked stand. Its level is set, since the deepest is often above the speech."""
    random, slow = stage.random, 1000
    corner = log_uniform(random, 5, 130)
    x = white(random, stage.length * slow // stage.rate + 2)
    if random.random() < 0.35:
        x *= np.exp(1.5 * wander(random, len(x), log_uniform(random, 0.05, 1) * slow / RATE))
    x = unit(signal.sosfilt(signal.butter(random.integers(2, 5), corner, fs=slow, output="sos"), x))
    x *= 10 ** ((random.uniform(-28, 0) + 16 * np.log10(80 / corner)) / 20)
    step = stage.rate // slow
    return np.asarray((x[:-1, None] + np.diff(x)[:, None] * np.arange(step, dtype=np.float32) / step).ravel())[
        : stage.length
    ]


def babble(stage: Stage, fewest: int = 4, most: int = 12) -> np.ndarray:
    """To a dereverberator, fewer than four voices are talkers, however quiet."""

    def voices(random: Random, length: int) -> np.ndarray:
        talkers = [stage.library.draw(random, "speech") for _ in range(int(log_uniform(random, fewest, most)))]
        x = sum(talker.excerpt(random, length, RATE) * random.uniform(0.6, 1) for talker in talkers)
        return np.asarray(x + np.roll(x, length // 3) * (random.random() < 0.6))

    return stage.simulated(voices)


def bed(stage: Stage) -> np.ndarray:
    """Sound that goes on."""
    choice = stage.random.random()
    if choice < 0.5:
        x = stage.recorded("noise" if choice < 0.4 else "outdoors", 0.45)
    elif choice < 0.64:
        x = babble(stage)
    elif choice < 0.74:
        x = noises.hiss(stage.random, stage.length)
    else:
        x = stage.simulated(noises.machine if choice < 0.87 else noises.tones if choice < 0.96 else noises.gusts)
    return resonate(stage.random, x, 2, 5, sharpest=1.5)


def typing(stage: Stage) -> np.ndarray:
    random, size = stage.random, int(stage.rate * stage.random.uniform(0.06, 0.25))
    x = stage.library.draw(random, "keys").excerpt(random, 4 * stage.rate, stage.rate, stage.speed(0.35))
    peaks = signal.find_peaks(np.abs(x), height=0.15 * np.abs(x).max(), distance=size)[0]
    x = np.pad(x, (size // 8, size))
    strokes = [x[at : at + size] * signal.windows.tukey(size, 0.1).astype(np.float32) for at in peaks[:12]] or [x]
    bouts = stage.swell(1.2) > random.uniform(-2, 0.3)
    return np.asarray(stage.scattered(strokes, log_uniform(random, 2, 12), 0.4) * bouts)


def _now_and_then(stage: Stage, kind: str) -> np.ndarray:
    drawn = [stage.library.draw(stage.random, kind) for _ in range(stage.random.integers(1, 6))]
    sounds = [sound.played(stage.rate, stage.speed(0.4), seconds=5) for sound in drawn]
    return stage.scattered(sounds, log_uniform(stage.random, 0.15, 2.5), 0.6)


def animals(stage: Stage) -> np.ndarray:
    """Barks and other calls, which are the noise that is most like a voice."""
    return _now_and_then(stage, "call")


def events(stage: Stage) -> np.ndarray:
    """Sounds that come and go: keys, dishes, doors, steps, clicks and animals."""
    random, choice = stage.random, stage.random.random()
    if choice < 0.22:
        return typing(stage)
    if choice < 0.32:  # bursts of a few milliseconds, and rings
        return (noises.claps if choice < 0.27 else noises.clatter)(random, stage.length)
    if choice < 0.38:
        return stage.simulated(noises.clatter)
    return _now_and_then(stage, "event") if choice < 0.94 else animals(stage)


def music(stage: Stage) -> np.ndarray:
    return stage.recorded("mix" if stage.random.random() < 0.4 else "music", 0.2)


def in_the_room(stage: Stage, quiet: bool, may_have_music: bool) -> np.ndarray | None:
    """At a level for a talker whose mean square is one."""
    layers = [(bed, 0.5, (0, 19, 36)), (bed, 0.08, (5, 20, 36)), (events, 0.42, (2, 14, 34))]
    layers += [(animals, 0.07, (3, 10, 26)), (music, 0.1 * may_have_music, (5, 15, 28))]
    chosen = [(make, levels) for make, chance, levels in layers if stage.random.random() < chance * (1 - 0.6 * quiet)]
    return np.sum([unit(make(stage)) * stage.under(*levels) for make, levels in chosen], 0) if chosen else None


def at_the_microphone(stage: Stage, channels: int) -> np.ndarray:
    """At the same level, for each channel."""
    x = np.stack([unit(floor(stage)) for _ in range(channels)]) * stage.under(16, 36, 65)
    if stage.random.random() < 0.4:
        x += rumble(stage)
    if stage.random.random() < 0.08:
        x += unit(stage.simulated(noises.tones)) * stage.under(10, 28, 45)
    return x

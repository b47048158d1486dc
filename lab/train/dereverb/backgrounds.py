"""The noise of the simulated recordings."""

import numpy as np
from scipy import signal

from lab.simulate import fourier, noises, rooms
from lab.simulate.material import Material
from lab.simulate.signals import RATE, Random, convolve, excerpt, log_uniform, resonate, unit, white
from lab.train import sources

RUN_IN = RATE  # samples of noise before a scene starts, so that it has filled the room


def _pink(random: Random, length: int) -> np.ndarray:
    """Or a little redder or whiter."""
    size = fourier.quick_size(length)
    frequencies = np.maximum(np.arange(size // 2 + 1, dtype=np.float32) * RATE / size, 50)
    return fourier.inverse(
        fourier.forward(white(random, length), size) * frequencies ** -random.uniform(0.3, 0.8), length
    )


def _faint(random: Random, length: int) -> np.ndarray:
    return unit((_pink if random.random() < 0.5 else noises.hiss)(random, length))


def _recorded(random: Random, material: Material, length: int) -> np.ndarray:
    """Long recordings, which hold more variety, are drawn more often."""
    weights = np.array([len(x) for x in material.noises], float) ** 1.5
    return excerpt(random, material.noises[random.choice(len(weights), p=weights / weights.sum())], length)


def _layer(random: Random, material: Material, length: int) -> np.ndarray:
    choice = random.random()
    if choice < 0.42:
        x = _recorded(random, material, length)
    elif choice < 0.62:
        x = noises.babble(random, length, material.talkers) + noises.babble(random, length, material.talkers)
    else:
        x = sources.SOURCES["steady" if choice < 0.78 else "outdoors" if choice < 0.86 else "busy"](
            random, material, length
        )
    return unit(resonate(random, x, 3, 5, sharpest=1.5))


def _everyday(random: Random, material: Material, responses: np.ndarray, length: int) -> np.ndarray:
    x = _layer(random, material, length + RUN_IN)
    if random.random() < 0.3:
        x = x + _layer(random, material, length + RUN_IN) * np.float32(random.uniform(0.3, 1))
    if len(responses) > 1 or random.random() < 0.65:
        return np.stack([unit(convolve(x, h)[RUN_IN:]) for h in responses])
    return unit(x[RUN_IN:])[None]


def _neighbours(random: Random, material: Material, responses: np.ndarray, length: int) -> np.ndarray:
    """A few people who talk elsewhere. One alone is behind a wall, since one in the room is not noise."""
    count, whole = random.integers(1, 6), length + RUN_IN
    x = sum(sources.SOURCES["speech"](random, material, whole) * random.uniform(0.5, 1) for _ in range(count))
    x = convolve(np.asarray(x), rooms.statistical(random, log_uniform(random, 0.25, 1.5), random.normal(-3, 6)))
    if count == 1 or random.random() < 0.3:
        x = signal.sosfilt(signal.butter(1, log_uniform(random, 300, 3000), fs=RATE, output="sos"), x)
    x = unit(resonate(random, x, 3, 5, sharpest=1.5)) + _layer(random, material, whole) * log_uniform(random, 0.02, 0.7)
    return np.stack([unit(convolve(x, h)[RUN_IN:]) for h in responses])


def background(
    random: Random, material: Material, responses: np.ndarray, length: int, dry: bool, neighbours: float
) -> np.ndarray:
    """Noise for each of `responses`, at a level for a sound whose mean square is one. `dry` sound often has none.

    `neighbours` is the chance that sound in a room has a few other talkers behind it.
    """
    if random.random() < (0.4 if dry else 0.04):
        return np.zeros((len(responses), length), np.float32)
    x = np.stack([_faint(random, length) for _ in responses]) * 10 ** (-random.triangular(25, 38, 60) / 20)
    if neighbours and not dry and random.random() < neighbours:
        x += _neighbours(random, material, responses, length) * 10 ** (-random.triangular(7, 14, 28) / 20)
    elif random.random() < 0.58:
        x += _everyday(random, material, responses, length) * 10 ** (-random.triangular(-2, 13, 34) / 20)
    return np.asarray(x, np.float32)

"""The noise of the simulated recordings."""

import numpy as np

from lab.simulate import fourier, noises
from lab.simulate.material import Material
from lab.simulate.signals import RATE, Random, convolve, excerpt, resonate, unit, white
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


def background(random: Random, material: Material, responses: np.ndarray, length: int, dry: bool) -> np.ndarray:
    """Noise for each of `responses`, at a level for a sound whose mean square is one. `dry` sound often has none."""
    if random.random() < (0.4 if dry else 0.04):
        return np.zeros((len(responses), length), np.float32)
    x = np.stack([_faint(random, length) for _ in responses]) * 10 ** (-random.triangular(25, 38, 60) / 20)
    if random.random() < 0.58:
        x += _everyday(random, material, responses, length) * 10 ** (-random.triangular(-2, 13, 34) / 20)
    return np.asarray(x, np.float32)

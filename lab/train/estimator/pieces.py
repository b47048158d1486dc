"""The costly half of the data: sounds played in rooms, stored as band levels, to be mixed afresh at every step."""

from pathlib import Path

import numpy as np

from lab.simulate import effects, rooms
from lab.simulate.material import Material
from lab.simulate.signals import RATE, Random, convolve, log_uniform, unit, wander
from lab.train import sources
from lab.train.estimator import features

# Kind: pieces in a shard, and seconds in a piece. Steady noise is that from which no room can be known.
KINDS = {
    "speech": (700, 12),
    "claps": (40, 12),
    "music": (170, 20),
    "steady": (45, 12),
    "busy": (125, 12),
    "bursts": (25, 12),
}
STEP = 0.09  # nepers of power between stored levels: 255 steps span 100 dB
POWERS = np.exp(STEP * (np.arange(256) - 255)).astype(np.float32)


def _played(random: Random, material: Material, dry: np.ndarray, validation: bool) -> tuple[np.ndarray, list[float]]:
    """`dry` in a new room, and the room's figures."""
    choice = 1.0 if validation else random.random()
    if choice < 0.015:
        return dry, list(rooms.figures(np.eye(1, RATE // 4)[0]).values())
    if choice < 0.055:
        places = rooms.two_positions(random, rooms.random_rt60(random))
        angle = np.pi / 4 * (1 + np.tanh(wander(random, len(dry), log_uniform(random, 1, 6))))
        wet = convolve(dry * np.cos(angle) ** 2, places[0]) + convolve(dry * np.sin(angle) ** 2, places[1])
        return wet, np.mean([list(rooms.figures(h).values()) for h in places], axis=0).tolist()
    h = sources.room(random, material, validation)
    return convolve(dry, h), list(rooms.figures(h).values())


def _piece(random: Random, material: Material, kind: str, validation: bool) -> tuple[np.ndarray, list[float]]:
    length = KINDS[kind][1] * RATE + features.WINDOW - features.HOP
    x = unit(sources.SOURCES[kind](random, material, length))
    if kind in ("steady", "busy"):
        if random.random() < (0.6 if kind == "steady" else 0.2):  # not in the room
            return x, [0.0] * len(rooms.FIGURES)
        wet, figures = _played(random, material, np.concatenate([x[-RATE:], x]), validation)
        return wet[RATE:], figures
    wet, figures = _played(random, material, x, validation)
    choice = 1.0 if validation else random.random()
    if choice < 0.03:
        wet = effects.clipped(random, wet)
    elif choice < 0.04:
        wet = effects.coded(random, wet)
    return wet, figures


def _write_kind(random: Random, material: Material, folder: Path, kind: str, validation: bool) -> None:
    stored, truths = [], []
    for _ in range(KINDS[kind][0]):
        x, figures = _piece(random, material, kind, validation)
        level = np.log(features.band_powers(unit(x)) + np.float32(features.QUIETEST))
        stored.append(np.maximum((level - level.max()) / np.float32(STEP) + 255.5, 0).astype(np.uint8))
        truths.append(figures)
    np.save(folder / f"{kind}.npy", np.stack(stored))
    np.save(folder / f"{kind}-figures.npy", np.array(truths, np.float32))


def write_shard(seed: list[int], material: Material, folder: Path, validation: bool) -> None:
    """KIND.npy holds levels (pieces, frames, bands) that index POWERS; KIND-figures.npy holds rooms.FIGURES."""
    random = np.random.default_rng(seed)
    material = sources.varied(random, material)
    for kind in KINDS:
        # Bursts use no recorded sound, and with a generator of their own they do not depend on any.
        own = np.random.default_rng([*seed, 1]) if kind == "bursts" else random
        _write_kind(own, material, folder, kind, validation)

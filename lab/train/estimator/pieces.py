"""The costly half of the data: sounds played in rooms, stored as band levels, to be mixed afresh at every step."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from lab.simulate import effects, processors, rooms
from lab.simulate.material import Material
from lab.simulate.signals import RATE, Random, convolve, log_uniform, resonate, unit, wander
from lab.train import sources
from lab.train.estimator import features
from lab.truth import acoustics

# Kind: pieces in a shard, and seconds in a piece. Steady noise is that from which no room can be known. A call already
# holds its noise, since real processors work on waveforms.
KINDS = {
    "speech": (560, 12),
    "long speech": (30, 36),
    "close speech": (170, 12),
    "call": (216, 14),
    "claps": (36, 12),
    "bursts": (20, 12),
    "music": (100, 36),
    "steady": (45, 12),
    "busy": (125, 12),
    "outdoors": (90, 12),
    "mix": (24, 12),
    "sweeps": (10, 12),
}
STEP = 0.09  # nepers of power between stored levels: 255 steps span 100 dB
POWERS = np.exp(STEP * (np.arange(256) - 255)).astype(np.float32)
NO_ROOM = [0.0] * len(rooms.FIGURES)
TIMES = rooms.FIGURES.index("edt")  # the figures before this one are the room's, wherever the microphone is

Piece = tuple[np.ndarray, list[float]]  # sound, rooms.FIGURES


def _figures(h: np.ndarray) -> list[float]:
    return list(rooms.figures(h).values())


def _room(random: Random, material: Material, validation: bool, close: bool) -> Piece:
    """A response. A close one is that of a desk microphone, a lapel or a headset, or of no room at all."""
    if close and random.random() < 0.06:
        h = np.eye(1, RATE // 4, dtype=np.float32)[0]
        return h, _figures(h)
    h = sources.room(random, material, validation)
    if not close:
        return h, _figures(h)
    near = rooms.closer(random, h, random.triangular(6, 12, 36))
    return near, _figures(h)[:TIMES] + _figures(near)[TIMES:]


def _played(random: Random, material: Material, dry: np.ndarray, validation: bool, close: bool = False) -> Piece:
    if not validation and not close and random.random() < 0.05:
        places = rooms.two_positions(random, rooms.random_rt60(random))
        angle = np.pi / 4 * (1 + np.tanh(wander(random, len(dry), log_uniform(random, 1, 6))))
        wet = convolve(dry * np.cos(angle) ** 2, places[0]) + convolve(dry * np.sin(angle) ** 2, places[1])
        return wet, np.mean([_figures(h) for h in places], axis=0).tolist()
    h, figures = _room(random, material, validation, close)
    return convolve(dry, h), figures


def _length(kind: str) -> int:
    return KINDS[kind][1] * RATE + features.WINDOW - features.HOP


def _piece(random: Random, material: Material, kind: str, validation: bool) -> Piece:
    source = "mix" if kind == "music" and random.random() < 0.07 else kind.removeprefix("long ")
    x = unit(sources.SOURCES[source](random, material, _length(kind)))
    if kind in ("outdoors", "mix"):
        return x, NO_ROOM
    if kind in ("steady", "busy"):
        if random.random() < (0.6 if kind == "steady" else 0.2):  # not in the room
            return x, NO_ROOM
        wet, figures = _played(random, material, np.concatenate([x[-RATE:], x]), validation)
        return wet[RATE:], figures
    if source == "speech" and not validation and random.random() < 0.06:  # the talker leaves
        x[int(random.uniform(0.3, 0.7) * len(x)) :] = 0
    close = kind == "close speech" or (source != "speech" and random.random() < 0.04)
    wet, figures = _played(random, material, x, validation, close)
    choice = 1.0 if validation else random.random()
    if choice < 0.03:
        wet = effects.clipped(random, wet)
    elif choice < 0.04:
        wet = effects.coded(random, wet)
    return wet, figures


def _at_microphone(random: Random, material: Material, validation: bool) -> tuple[Piece, np.ndarray]:
    """Speech in a room and in noise, at a microphone's level; and what a learned suppressor would keep of it."""
    close, length = random.random() < 0.2, _length("call")
    dry = resonate(random, sources.SOURCES["close speech" if close else "speech"](random, material, length), 2, 3)
    h, figures = _room(random, material, validation, close)
    wet, noise = (
        convolve(dry, h),
        sources.SOURCES["busy" if random.random() < 0.3 else "steady"](random, material, length),
    )
    heard = wet + unit(noise) * wet.std() * np.float32(10 ** (-random.triangular(6, 24, 50) / 20))
    gain = np.float32(log_uniform(random, 0.1, 0.9) / np.abs(heard).max())
    late = np.maximum(np.arange(len(h)) - acoustics.onset(h) - RATE // 20, 0) / RATE
    kept = convolve(dry, h * np.exp(-late * log_uniform(random, 0.3, 40)))
    return (heard * gain, figures), kept * gain


def _calls(random: Random, material: Material, validation: bool) -> Iterator[Piece]:
    """In turn through each real processor, and through an imitation of a learned one."""
    chains = [*processors.FITTED, None, *(processors.HELD_OUT if validation else ())]
    for chain in chains:
        made = [_at_microphone(random, material, validation) for _ in range(KINDS["call"][0] // len(chains))]
        if chain:
            sounds = chain(random, [heard for (heard, _), _ in made])
        else:
            sounds = [effects.masked(random, heard, kept) for (heard, _), kept in made]
        yield from zip(sounds, [figures for (_, figures), _ in made], strict=True)


def _stored(x: np.ndarray) -> np.ndarray:
    level = np.log(features.band_powers(unit(x)) + np.float32(features.QUIETEST))
    return np.maximum((level - level.max()) / np.float32(STEP) + 255.5, 0).astype(np.uint8)


def write_shard(seed: list[int], material: Material, folder: Path, validation: bool) -> None:
    """KIND.npy holds levels (pieces, frames, bands) that index POWERS; KIND-figures.npy holds rooms.FIGURES."""
    random = np.random.default_rng(seed)
    material = sources.varied(random, material)
    for kind, (count, _) in KINDS.items():
        made = (_piece(random, material, kind, validation) for _ in range(count))
        stored = [(_stored(x), f) for x, f in (_calls(random, material, validation) if kind == "call" else made)]
        np.save(folder / f"{kind}.npy", np.stack([levels for levels, _ in stored]))
        np.save(folder / f"{kind}-figures.npy", np.array([figures for _, figures in stored], np.float32))

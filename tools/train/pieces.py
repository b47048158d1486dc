"""The costly half of the data: sounds played in rooms, stored as band levels, to be mixed afresh at every step."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from tools.simulate import effects, noises, rooms
from tools.simulate.material import Material
from tools.simulate.signals import RATE, Random, at_speed, convolve, excerpt, log_uniform, unit, wander
from tools.train import features

# Kind: pieces in a shard, and seconds in a piece. Steady noise is that from which no room can be known.
KINDS = {"speech": (700, 12), "claps": (40, 12), "music": (170, 20), "steady": (45, 12), "busy": (125, 12), "bursts": (25, 12)}
STEP = 0.09  # nepers of power between stored levels: 255 steps span 100 dB
POWERS = np.exp(STEP * (np.arange(256) - 255)).astype(np.float32)


def _varied(random: Random, material: Material) -> Material:
    """Excerpts at other speeds, which make new voices, instruments and machines of the old."""

    def vary(sounds: list[np.ndarray], seconds: int, spread: float) -> list[np.ndarray]:
        speeds = np.exp(random.uniform(-spread, spread, len(sounds)))
        cut = [excerpt(random, x, min(len(x) - 1, seconds * RATE)) for x in sounds]
        return [unit(at_speed(x, speed)) for x, speed in zip(cut, speeds, strict=True)]

    def some(sounds: list[np.ndarray], count: int) -> list[np.ndarray]:
        return [sounds[k] for k in random.permutation(len(sounds))[:count]]

    long_talkers = [x for x in material.talkers if len(x) > 40 * RATE]
    return replace(
        material,
        talkers=vary(material.talkers + long_talkers, 30, 0.2),
        music=vary(some(material.music, 35), 60, 0.2) + some(material.music, 70),
        noises=vary(material.noises * 3, 25, 0.55),
        events=vary(some(material.events, 80), 6, 0.4),
    )


def _repaced(random: Random, x: np.ndarray) -> np.ndarray:
    """Speech with its pauses cut out, as a hurried talker's, or drawn out, as in a conversation."""
    frames = x[: len(x) // 160 * 160].reshape(-1, 160)
    power = np.convolve((frames**2).mean(1), np.ones(7) / 7, "same")
    quiet = power < 2e-3 * power.mean()
    if random.random() < 0.6:
        return np.asarray(frames[~quiet].ravel())
    middles = np.flatnonzero(quiet & np.roll(quiet, 4) & np.roll(quiet, -4))
    parts = np.split(x, np.sort(random.permutation(middles)[:6]) * 160)
    return np.concatenate([np.pad(part, (0, int(log_uniform(random, 0.2, 3) * RATE))) for part in parts])


def _speech(random: Random, material: Material, length: int) -> np.ndarray:
    def talker() -> np.ndarray:
        x = material.talkers[random.integers(len(material.talkers))]
        return excerpt(random, _repaced(random, x) if random.random() < 0.25 else x, length)

    x = talker()
    if random.random() < 0.2:
        turn = random.integers(length)
        x = np.concatenate([x[:turn], talker()[turn:] * log_uniform(random, 0.5, 2)])
    return x * np.exp(0.35 * wander(random, length, 1.5)) if random.random() < 0.3 else x


def _music(random: Random, material: Material, length: int) -> np.ndarray:
    return excerpt(random, material.music[random.integers(len(material.music))], length)


def _steady(random: Random, _: Material, length: int) -> np.ndarray:
    makers = (noises.hiss, noises.hiss, noises.machine, noises.machine, noises.gusts, noises.tones)
    return makers[random.integers(len(makers))](random, length)


def _busy(random: Random, material: Material, length: int) -> np.ndarray:
    def events() -> np.ndarray:
        sounds = [material.events[k] for k in random.integers(len(material.events), size=random.integers(1, 9))]
        return noises.scatter(random, length, sounds, log_uniform(random, 0.3, 4), 0.6)

    makers: list[Callable[[], np.ndarray]] = [
        lambda: excerpt(random, material.noises[random.integers(len(material.noises))], length),
        lambda: noises.babble(random, length, material.talkers),
        events,
        lambda: noises.clatter(random, length),
        lambda: _music(random, material, length),
    ]
    return makers[random.choice(len(makers), p=[0.32, 0.36, 0.17, 0.12, 0.03])]()


SOURCES: dict[str, Callable[[Random, Material, int], np.ndarray]] = {
    "speech": _speech,
    "claps": lambda random, _, length: noises.claps(random, length),
    "bursts": lambda random, _, length: noises.bursts(random, length),
    "music": _music,
    "steady": _steady,
    "busy": _busy,
}


def _room(random: Random, material: Material, validation: bool) -> np.ndarray:
    choice = random.random()
    if validation or choice < 0.2:
        h, rt60 = material.rooms[random.integers(len(material.rooms))]
        return h if validation and choice < 0.3 else rooms.reshaped(random, h, rt60)
    rt60 = rooms.random_rt60(random)
    return rooms.image_source(random, rt60) if choice < 0.38 and rt60 > 0.15 else rooms.statistical(random, rt60)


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
    h = _room(random, material, validation)
    return convolve(dry, h), list(rooms.figures(h).values())


def _piece(random: Random, material: Material, kind: str, validation: bool) -> tuple[np.ndarray, list[float]]:
    length = KINDS[kind][1] * RATE + features.WINDOW - features.HOP
    x = unit(SOURCES[kind](random, material, length))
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
    material = _varied(random, material)
    unfinished = folder.with_suffix(".part")
    unfinished.mkdir(parents=True, exist_ok=True)
    for kind in KINDS:
        # Bursts use no recorded sound, and with a generator of their own they do not depend on any.
        own = np.random.default_rng([*seed, 1]) if kind == "bursts" else random
        _write_kind(own, material, unfinished, kind, validation)
    unfinished.rename(folder)

"""Simulated recordings, each with what a dereverberator should make of it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import signal

from lab.simulate import effects, noises, rooms, voices
from lab.simulate.material import Material
from lab.simulate.signals import RATE, Random, convolve, log_uniform, resonate, unit
from lab.train import sources
from lab.train.dereverb import cues
from lab.truth import acoustics

LENGTH = 12 * RATE
EARLY = RATE // 20  # the first 50 ms of a room help speech, and stay
SCENES = 400  # in a shard
STEP = 1 / 48  # between stored cues
WANTED_STEP = 0.1  # nepers of power between stored levels of the wanted sound
WANTED_TOP = 1.5  # nepers over the peak, at the highest stored level

# Source, whether it is in a room, and its share of the scenes. Music is to be left alone even in a room: a held note
# cannot be told from its own reverberation.
KINDS = (
    ("speech", True, 0.70),
    ("claps", True, 0.015),
    ("bursts", True, 0.02),
    ("laughter", True, 0.01),
    ("speech", False, 0.08),
    ("music", False, 0.07),
    ("music", True, 0.03),
    ("singing", False, 0.015),
    ("singing", True, 0.01),
    ("laughter", False, 0.01),
    ("claps", False, 0.005),
    ("bursts", False, 0.005),
    ("busy", False, 0.015),
    ("steady", False, 0.015),
)
SOURCES = sources.SOURCES | {
    "singing": lambda random, _, length: voices.singing(random, length),
    "laughter": lambda random, _, length: voices.laughter(random, length),
}


@dataclass
class Scene:
    heard: np.ndarray
    wanted: np.ndarray
    reverberant: np.ndarray  # for each frame: whether there is something to remove
    rt60: float


def _sound(random: Random, material: Material, kind: int, h: np.ndarray, gate: np.ndarray | float) -> Scene:
    name, in_room, _ = KINDS[kind]
    dry = unit(resonate(random, SOURCES[name](random, material, LENGTH), 2, 4)) * gate
    heard = convolve(dry, h) if in_room else dry
    reverberant = in_room and name not in ("music", "singing")
    wanted = convolve(dry, h[: acoustics.onset(h) + EARLY]) if reverberant else heard
    return Scene(heard, wanted, np.full(LENGTH // cues.HOP, reverberant), 0)


def _sounds(random: Random, material: Material, h: np.ndarray) -> Scene:
    """One kind of sound, or now and then one after another."""
    shares = np.array([share for _, _, share in KINDS])
    kind = random.choice(len(KINDS), p=shares)
    if random.random() > 0.07:
        return _sound(random, material, kind, h, 1.0)
    turn = random.integers(LENGTH // 5, LENGTH * 4 // 5)
    before = (np.arange(LENGTH) < turn).astype(np.float32)
    kinds = random.permutation([0, random.choice(len(KINDS) - 1, p=shares[1:] / shares[1:].sum()) + 1])
    a, b = (_sound(random, material, k, h, gate) for k, gate in zip(kinds, (before, 1 - before), strict=True))
    return Scene(a.heard + b.heard, a.wanted + b.wanted, np.where(before[:: cues.HOP], a.reverberant, b.reverberant), 0)


def _background(random: Random, material: Material, h: np.ndarray) -> np.ndarray:
    """Noise at a level for a sound whose mean square is one."""
    choice = random.random()
    if choice < 0.08:
        return unit(convolve(sources.SOURCES["busy"](random, material, LENGTH), h)) * log_uniform(random, 0.01, 0.2)
    if choice < 0.22:
        return unit(sources.SOURCES["steady"](random, material, LENGTH)) * log_uniform(random, 0.01, 0.3)
    return unit(noises.hiss(random, LENGTH)) * (choice < 0.93) * 10 ** (-random.triangular(25, 38, 65) / 20)


def scene(random: Random, material: Material, validation: bool) -> Scene:
    h = sources.room(random, material, validation)
    h = h / np.float32(np.sqrt(h @ h))
    made = _sounds(random, material, h)
    made.rt60 = rooms.figures(h)["rt60"] if made.reverberant.any() else 0
    noise = _background(random, material, h) * np.float32(np.std(made.heard))
    made.heard, made.wanted = made.heard + noise, made.wanted + noise
    choice = 1.0 if validation else random.random()
    if choice < 0.08:  # a telephone, or any stream at 8 kHz
        sections = signal.ellip(8, 0.5, 90, random.uniform(3400, 3900), fs=RATE, output="sos")
        made.heard, made.wanted = signal.sosfilt(sections, [made.heard, made.wanted])
    elif choice < 0.1 and not made.reverberant.any():
        made.heard = made.wanted = effects.clipped(random, made.heard)
    return made


def write_shard(seed: list[int], material: Material, folder: Path, validation: bool) -> None:
    """cues.npy is in units of STEP; wanted.npy in WANTED_STEP under WANTED_TOP; frames.npy holds peaks and labels."""
    random = np.random.default_rng(seed)
    material = sources.varied(random, material)
    stored: dict[str, list[np.ndarray]] = {"cues": [], "wanted": [], "frames": []}
    for _ in range(SCENES // 4 if validation else SCENES):
        made = scene(random, material, validation)
        # The room is estimated on the way, or told with some error; dry sound is told of a room that is not there.
        told = (made.rt60 or rooms.random_rt60(random)) * np.exp(random.normal(0, 0.12))
        passes = 2 if random.random() < 0.2 else 1
        values, peaks = cues.of_sound(made.heard, told * (random.random() < 0.35), passes)
        below = (WANTED_TOP - cues.band_levels(made.wanted) + peaks[:, None]) / WANTED_STEP
        stored["cues"].append(np.rint(values / np.float32(STEP)).astype(np.int8))
        stored["wanted"].append(np.rint(np.clip(below, 0, 255)).astype(np.uint8))
        stored["frames"].append(np.stack([peaks, made.reverberant], 1))
    for name, arrays in stored.items():
        np.save(folder / f"{name}.npy", np.stack(arrays))

"""Simulated recordings, each with what a dereverberator should make of it."""

from pathlib import Path

import numpy as np
from scipy import signal

from lab.simulate import rooms, voices
from lab.simulate.material import Material
from lab.simulate.signals import RATE, Random, convolve, log_uniform, resonate, unit, wander
from lab.train import sources
from lab.train.dereverb import cues
from lab.train.dereverb.backgrounds import background
from lab.truth import acoustics

LENGTH = 12 * RATE
EARLY = RATE // 20  # the first 50 ms of a room help speech
SHORT_RT60 = 0.15  # seconds
SCENES = 200  # in a shard
PLAIN_SHARDS, NEIGHBOURS = 10, 0.25  # in the shards after these, this share of the rooms has other talkers as noise
WIDE_SHARDS, NARROW = 42, 0.7  # in the shards after these, this share of the streams has a lower rate
STEP = 1 / 48  # between stored cues
WANTED_STEP = 0.1  # nepers of power between stored levels of the wanted sound
WANTED_TOP = 1.5  # nepers over the peak, at the highest stored level
COSINE_STEP = 1 / 127

# The versions of a scene's sound: all of it, with only the room's first 50 ms, and with its decay cut to SHORT_RT60.
WHOLE, CUT, SHORTENED = range(3)

# Source, whether it is in a room, and its share of the scenes. Music is to be left alone even in a room: a held note
# cannot be told from its own reverberation.
KINDS = (
    ("speech", True, 0.47),
    ("close speech", True, 0.24),
    ("claps", True, 0.01),
    ("bursts", True, 0.02),
    ("laughter", True, 0.01),
    ("speech", False, 0.04),
    ("close speech", False, 0.05),
    ("music", False, 0.05),
    ("mix", False, 0.02),
    ("music", True, 0.025),
    ("singing", False, 0.015),
    ("singing", True, 0.01),
    ("laughter", False, 0.01),
    ("claps", False, 0.005),
    ("bursts", False, 0.005),
    ("busy", False, 0.01),
    ("steady", False, 0.01),
)
# From these shards on, further shares go to sounds that a narrow band makes hard to tell apart.
Extra = dict[tuple[str, bool], float]
EXTRA_KINDS: dict[int, Extra] = {
    0: {},
    WIDE_SHARDS: {("bursts", True): 0.12},
    52: {("bursts", True): 0.05, ("bursts", False): 0.03, ("steady", False): 0.17, ("busy", False): 0.03},
}
NOISE = ("busy", "steady")  # the sources that denoising removes
SOURCES = sources.SOURCES | {
    "singing": lambda random, _, length: voices.singing(random, length),
    "laughter": lambda random, _, length: voices.laughter(random, length),
}


def _places(random: Random, material: Material, validation: bool) -> np.ndarray:
    """Responses by place of the talker, microphone and time: mostly one of each, now and then two of either."""
    choice = 1.0 if validation else random.random()
    if choice < 0.18:
        pair = np.stack(rooms.two_positions(random, rooms.random_rt60(random)))
        found = pair[:, None] if choice < 0.11 else pair[None]
    elif choice < 0.23:
        found = rooms.closer(random, sources.room(random, material, validation), random.uniform(4, 18))[None, None]
    elif choice < 0.31:
        found = rooms.image_source(random, random.uniform(0.2, 0.6))[None, None]
    else:
        found = sources.room(random, material, validation)[None, None]
    return np.asarray(found / np.linalg.norm(found, axis=2, keepdims=True), np.float32)


def _played(dry: np.ndarray, h: np.ndarray, rt60: float) -> np.ndarray:
    """The three versions."""
    onset = acoustics.onset(h)
    near = h[: onset + 3 * EARLY]
    seconds = np.maximum(np.arange(len(near), dtype=np.float32) - onset - rooms.DIRECT, 0) / RATE
    shortened = near * np.exp(-rooms.LN_1000 * max(1 / SHORT_RT60 - 1 / rt60, 0) * seconds)
    return np.stack([convolve(dry, response) for response in (h, h[: onset + EARLY], shortened)])


def _sound(
    random: Random, material: Material, kind: int, places: np.ndarray, rt60: float, gate: np.ndarray | float
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Its versions (3, channels, samples); its noise; and whether it has a room to remove."""
    name, in_room, _ = KINDS[kind]

    def source() -> np.ndarray:
        return unit(resonate(random, SOURCES[name](random, material, LENGTH), 2, 4)) * gate

    dry, reverberant = source(), in_room and name not in ("music", "singing")
    if not reverberant:
        heard = np.stack([convolve(dry, h) if in_room else dry for h in places[0]])
        return np.stack([heard * (name not in NOISE)] * 3), heard * (name in NOISE), False
    parts = [dry]
    if len(places) > 1:  # a talker who moves, or two who take turns and overlap
        share = np.clip(0.5 + wander(random, LENGTH, log_uniform(random, 0.7, 4)), 0, 1)
        parts = [dry * np.sqrt(share), (dry if random.random() < 0.5 else source()) * np.sqrt(1 - share)]
    versions = sum(np.stack([_played(x, h, rt60) for h in place], 1) for x, place in zip(parts, places, strict=True))
    return np.asarray(versions), np.zeros((places.shape[1], LENGTH), np.float32), True


def _sounds(
    random: Random, material: Material, places: np.ndarray, rt60: float, extra: Extra
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """As `_sound`, with a label for each frame: one kind of sound, or now and then one after another."""
    usual = 1 - sum(extra.values())
    shares = np.array([usual * share + extra.get((name, in_room), 0) for name, in_room, share in KINDS])
    if random.random() > 0.07:
        versions, noise, label = _sound(random, material, random.choice(len(KINDS), p=shares), places, rt60, 1.0)
        return versions, noise, np.full(LENGTH // cues.HOP, label)
    before = (np.arange(LENGTH) < random.integers(LENGTH // 5, LENGTH * 4 // 5)).astype(np.float32)
    kinds = random.permutation([0, random.choice(len(KINDS) - 1, p=shares[1:] / shares[1:].sum()) + 1])
    a, b = (_sound(random, material, k, places, rt60, g) for k, g in zip(kinds, (before, 1 - before), strict=True))
    return a[0] + b[0], a[1] + b[1], np.where(before[:: cues.HOP], a[2], b[2])


def _stored(random: Random, material: Material, validation: bool, shard: int) -> dict[str, np.ndarray]:
    neighbours, narrow = NEIGHBOURS * (shard >= PLAIN_SHARDS), shard >= WIDE_SHARDS
    places = _places(random, material, validation)
    rt60 = rooms.figures(places[0, 0])["rt60"]
    extra = EXTRA_KINDS[max(first for first in EXTRA_KINDS if first <= shard)]
    versions, noise, labels = _sounds(random, material, places, rt60, extra)
    level = np.float32(np.std(versions[WHOLE] + noise))
    noise = noise + level * background(random, material, places[0], LENGTH, not labels.any(), neighbours)
    sounds = np.stack([versions[WHOLE] + noise, versions[CUT] + noise, versions[CUT], versions[SHORTENED]])
    if not validation and random.random() < 0.07:  # a telephone
        sections = signal.ellip(8, 0.5, 90, random.uniform(3400, 3900), fs=RATE, output="sos")
        sounds = signal.sosfilt(sections, sounds).astype(np.float32)
    # The room is estimated on the way, or told with an error as large as a blind estimate's on a real recording.
    told = rt60 * np.exp(random.normal(0.05, 0.25)) * (random.random() < 0.45)
    rate = int(random.choice(cues.LOWER_RATES)) if narrow and random.random() < NARROW else RATE
    values, peaks = cues.of_sound(sounds[0], told, passes=2 if random.random() < 0.12 else 1, rate=rate)
    heard, *wanted = (cues.spectra(x) * (np.arange(cues.HOP + 1) <= cues.hop_at(rate)) for x in sounds)
    powers = np.stack([cues.band_products(x, x) for x in wanted], 2) + 1e-30
    below = (WANTED_TOP - np.log(powers) + peaks[:, None, None]) / WANTED_STEP
    cosine = cues.band_products(heard, wanted[-1]) / np.sqrt(cues.band_products(heard, heard) + 1e-30)
    return {
        "cues": np.rint(values / np.float32(STEP)).astype(np.int8),
        "wanted": np.rint(np.clip(below, 0, 255)).astype(np.uint8),
        "cosines": np.rint(np.clip(cosine / np.sqrt(powers[..., -1]), -1, 1) / COSINE_STEP).astype(np.int8),
        "frames": np.stack([peaks, labels], 1),
    }


def write_shard(seed: list[int], material: Material, folder: Path, validation: bool) -> None:
    """Each file has a row for each scene and frame.

    cues.npy is in units of STEP. wanted.npy is in WANTED_STEP under WANTED_TOP: for each band the CUT sound with its
    noise, the same without, and the SHORTENED sound. cosines.npy, in COSINE_STEP, says how well the phase of that last
    agrees with what is heard. frames.npy holds peaks, and whether there is a room to remove.
    """
    random = np.random.default_rng(seed)
    material = sources.varied(random, material)
    scenes = [_stored(random, material, validation, seed[-1]) for _ in range(SCENES // 2 if validation else SCENES)]
    for name in scenes[0]:
        np.save(folder / f"{name}.npy", np.stack([scene[name] for scene in scenes]))

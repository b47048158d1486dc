"""Simulated recordings, each with what a dereverberator should make of it with its noise kept, and removed."""

from typing import NamedTuple

import numpy as np
from scipy import signal

from lab.material import library
from lab.material.library import Library
from lab.material.store import Sound
from lab.simulate import effects, fourier, rooms, voices
from lab.simulate.signals import FULL_RATE, RATE, Random, log_uniform, resonate, unit
from lab.train import backgrounds, places
from lab.train.backgrounds import Stage
from lab.train.dereverb import examples, talk
from lab.truth import acoustics

FRAMES = 768
RUN_IN = 32  # frames before a scene starts, in which its sounds fill the room
LONGEST_RESPONSE = 3 * RATE
MAKE_UP = 5  # dB at most, by which a target gets back half of the level that it lost with the room
FULL_BAND = 0.3  # the share of scenes at FULL_RATE

# Talk in a room loses the room. Music and singing pass even there: a held note is hard to tell from its reverberation.
# But whoever denoises wants the voice alone, so singing then loses its room too, as does talk that sounds like it.
KINDS = {"talk": 0.745, "dry talk": 0.1, "laughter": 0.015, "music": 0.08, "singing": 0.035, "nothing": 0.025}
DRY_SHARES = {"music": 0.6, "singing": 0.45}  # of the kinds that pass


class Task(NamedTuple):
    decay: float  # seconds in which the window that makes a room's response the target's falls by 60 dB
    rehearsed: float  # the share of scenes that WPE has already heard once


class Scene(NamedTuple):
    sounds: np.ndarray  # the channels heard, then the first one's target with its noise and without
    levels: np.ndarray  # at each sample, the level that errors are measured against
    rate: int


def _is_full_band(sound: Sound) -> bool:
    return sound.rate == FULL_RATE


def _is_a_song(music: Sound) -> bool:
    """With words, which the held vowels of the kind "singing" lack."""
    return music.source == "played" and "voice" in music.name


def _room(random: Random, material: Library, count: int) -> tuple[list[np.ndarray], bool]:
    """Responses at RATE, and whether they are so reverberant that a talker's own faint room does not matter."""
    choice = random.random()
    rt60 = float(np.clip(np.exp(random.normal(np.log(0.55), 0.6)), 0.15, 4))
    if choice < 0.35:
        found = places.measured(random, material, 1.2 if random.random() < 0.7 else 4, count)
    elif choice < 0.65:
        found = rooms.shoebox(random, min(rt60, 1.5), count)
    else:
        found = rooms.positions(random, rt60, count)
    if random.random() < 0.12:
        found[0] = rooms.closer(random, found[0], random.uniform(3, 18))
    found = [h[:LONGEST_RESPONSE] for h in found]
    late = found[0][acoustics.onset(found[0]) + RATE // 20 :]
    return found, bool(late @ late > 0.03 * (found[0] @ found[0]))


def _microphone(random: Random) -> np.ndarray:
    """A response: as often as not a small microphone's, with little bass, and now and then a tiny loudspeaker's."""
    h = resonate(random, signal.unit_impulse(RATE // 25), 2, 3)
    if (choice := random.random()) < 0.45:
        corner = log_uniform(random, 70, 350) if choice < 0.39 else log_uniform(random, 350, 2000)
        h = signal.sosfilt(signal.butter(random.integers(1, 4), corner, "high", fs=RATE, output="sos"), h)
    return np.asarray(h, np.float32)


def _versions(stage: Stage, h: np.ndarray, microphone: np.ndarray, decay: float) -> np.ndarray:
    """The whole response and the target's, at the stage's rate."""
    onset = acoustics.onset(h) + rooms.DIRECT
    if stage.rate == FULL_RATE:
        h, onset = places.at_full_rate(stage.random, h), onset * FULL_RATE // RATE
        microphone = places.above_its_band(microphone)
    seconds = np.maximum(np.arange(len(h), dtype=np.float32) - onset, 0) / stage.rate
    both = np.stack([h, h * np.exp(np.maximum(-rooms.LN_1000 / decay * seconds, -30))])
    size = fourier.quick_size(len(h) + len(microphone))
    spectra = fourier.forward(both, size) * fourier.forward(microphone, size)
    whole, short = np.square(np.abs(spectra[:, size * 150 // stage.rate : size * 3000 // stage.rate])).mean(1)
    spectra[1] *= min((whole / short) ** 0.25, 10 ** (MAKE_UP / 20))
    return fourier.inverse(spectra / np.sqrt(whole), len(h) + len(microphone))


def _through(x: np.ndarray, responses: list[np.ndarray]) -> np.ndarray:
    """`x` through each response."""
    size = fourier.quick_size(len(x) + max(map(len, responses)))
    spectrum = fourier.forward(x, size)
    return np.stack([fourier.inverse(spectrum * fourier.forward(h, size), len(x)) for h in responses])


def _talk(stage: Stage, kind: str, count: int, reverberant: bool) -> tuple[np.ndarray, np.ndarray]:
    random = stage.random
    if kind == "laughter":
        x = stage.simulated(voices.laughter) if random.random() < 0.4 else stage.recorded("cry", 0.25)
        return unit(x)[None], np.ones(stage.length, np.float32)
    filters: list[library.Filter] = [library.is_well_rated, *([] if reverberant else [library.is_dry])]
    filters += [_is_full_band] if stage.rate == FULL_RATE and random.random() < 0.7 else []
    return talk.conversation(stage, [stage.library.draw(random, "speech", *filters) for _ in range(count)])


def _passing(stage: Stage, kind: str) -> np.ndarray:
    if kind == "music":
        return backgrounds.music(stage)
    choice = stage.random.random()
    if choice < 0.35 and stage.library.sounds("music", _is_a_song):
        return stage.recorded("music", 0.3, _is_a_song)
    return stage.simulated(voices.singing) if choice > 0.7 else stage.recorded("singing", 0.3)


def scene(random: Random, material: Library, decay: float) -> Scene:
    rate = FULL_RATE if random.random() < FULL_BAND else RATE
    hop = round(examples.HOP * rate)
    stage = Stage(random, material, (FRAMES + RUN_IN) * hop, rate)
    kind = str(random.choice(list(KINDS), p=list(KINDS.values())))
    channels = 2 if rate == RATE and random.random() < 0.08 else 1
    talkers = 2 if "talk" in kind and random.random() < 0.3 else 1
    passes = kind in DRY_SHARES
    is_dry = kind == "dry talk" or (passes and random.random() < DRY_SHARES[kind])
    if is_dry:
        found, reverberant = [signal.unit_impulse(64, dtype=np.float32)] * (channels * (talkers + 1)), False
    else:
        found, reverberant = _room(random, material, channels * (talkers + 1))
    microphone = _microphone(random)

    def at(place: int) -> list[np.ndarray]:
        """To each channel, and then to the target."""
        pairs = [_versions(stage, h, microphone, decay) for h in found[place * channels :][:channels]]
        return [pair[0] for pair in pairs] + [pairs[0][1]]

    levels, sounds = np.ones(stage.length, np.float32), np.zeros((channels + 1, stage.length), np.float32)
    if passes:
        sounds = _through(unit(_passing(stage, kind)), at(0))
        sounds[-1] = sounds[0 if kind == "music" else -1]
    elif kind != "nothing":
        rows, levels = _talk(stage, kind, talkers, reverberant)
        for place, row in enumerate(rows):
            sounds += _through(row, at(place))
    noise = np.zeros((channels, stage.length), np.float32)
    if not is_dry or random.random() < 0.65:
        noise += backgrounds.at_the_microphone(stage, channels)
        if not passes and (x := backgrounds.in_the_room(stage, is_dry, kind != "nothing")) is not None:
            noise += _through(x, at(talkers)[:-1]) if channels > 1 or random.random() < 0.65 else x
        noise *= np.float32(0.3 if passes else levels.max() ** random.uniform(0, 0.3))
    sounds = np.vstack([sounds[:-1] + noise, sounds[0 if passes else -1] + noise[0], sounds[-1]])
    if channels == 1 and kind == "talk":
        _spoil(random, sounds, rate)
    return Scene(sounds[:, RUN_IN * hop :], levels[RUN_IN * hop :], rate)


def _spoil(random: Random, sounds: np.ndarray, rate: int) -> None:
    """Now and then, puts what is heard through a codec or clips its peaks."""
    choice, peak = random.random(), np.abs(sounds[0]).max()
    if choice < 0.06 and rate == RATE:
        sounds[0] = effects.transparently_coded(random, sounds[0] * (0.7 / peak)) * (peak / 0.7)
    elif choice > 0.97:
        sounds[0] = sounds[0].clip(*np.array([-peak, peak]) * random.uniform(0.3, 0.8))


def _automatic_gain(random: Random, power: np.ndarray) -> np.ndarray:
    """For each frame: that of a compressor or a call's gain control, or less often of an expander."""
    release, level, followed = np.exp(-examples.HOP / log_uniform(random, 0.05, 2)), power.mean(), []
    for value in power:
        level = max(0.5 * (level + value), level * release) if value > level else level * release
        followed.append(level)
    relative = np.array(followed) / power.mean() + 1e-9
    if random.random() < 0.25:
        return np.asarray(np.clip(relative / log_uniform(random, 0.003, 0.1), 0.01, 1) ** random.uniform(0.2, 0.7))
    return np.asarray(np.maximum(relative, log_uniform(random, 0.003, 0.3)) ** -random.uniform(0.1, 0.42))


def _band_limit(random: Random, spectra: np.ndarray) -> np.ndarray:
    """A stream of a lower rate has fewer bins, and a resampler or a codec leaves next to nothing above its edge."""
    bins = spectra.shape[2]
    if random.random() < (0.12 if bins == 257 else 0.6):
        edge = random.choice([128, 128, 176, 192, 224] if bins == 257 else [353, 384, 512, 512, 640, 706, 706])
        spectra = spectra[..., : edge + 1] if random.random() < 0.5 else spectra
    else:
        edge = bins - 1
    if random.random() < 0.7:
        slope = (np.arange(spectra.shape[2]) / edge - random.uniform(0.88, 1)) / random.uniform(0.04, 0.12)
        spectra = spectra * (10 ** (-random.uniform(2.5, 5) * np.clip(slope, 0, 1) ** 2)).astype(np.float32)
    return spectra


def example(random: Random, material: Library, task: Task) -> tuple[examples.Example, np.ndarray]:
    """A new scene as a device would record it, and the talker's power in a bin in each frame."""
    sounds, levels, rate = scene(random, material, task.decay)
    spectra, hop = _band_limit(random, examples.stft(sounds, rate)), round(examples.HOP * rate)
    powers = levels[::hop] ** 2 / 512  # a mean square of one, spread up to 4 kHz
    if random.random() < 0.2:
        gain = _automatic_gain(random, np.square(np.abs(spectra[0, :, 3:128])).sum(1) + 1e-12).astype(np.float32)
        spectra, powers = spectra * gain[:, None], powers * np.clip(gain, 0.1, 1) ** 2
    if random.random() < 0.05:  # a muted microphone
        spectra[:, random.integers(FRAMES) * random.integers(2) :][:, : random.integers(10, 120)] = 0
    return examples.of_spectra(spectra, passes=2 if random.random() < task.rehearsed else 1), powers

"""Random dry sounds and random rooms, drawn from the material."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lab.simulate import noises, rooms
from lab.simulate.material import Material
from lab.simulate.signals import RATE, Random, at_speed, convolve, excerpt, log_uniform, unit, wander


def varied(random: Random, material: Material) -> Material:
    """Excerpts at other speeds, which make new voices, instruments and machines of the old."""

    def vary(sounds: list[np.ndarray], seconds: int, spread: float) -> list[np.ndarray]:
        speeds = np.exp(random.uniform(-spread, spread, len(sounds)))
        cut = [excerpt(random, x, min(len(x) - 1, seconds * RATE)) for x in sounds]
        return [unit(at_speed(x, speed)) for x, speed in zip(cut, speeds, strict=True)]

    def some(sounds: list[np.ndarray], count: int) -> list[np.ndarray]:
        return [sounds[k] for k in random.permutation(len(sounds))[:count]]

    studio = vary(material.studio_talkers + [x for x in material.studio_talkers if len(x) > 40 * RATE], 30, 0.2)
    return replace(
        material,
        talkers=studio + vary(some(material.talkers[len(material.studio_talkers) :], len(studio)), 30, 0.15),
        studio_talkers=studio,
        music=vary(some(material.music, 35), 60, 0.2) + some(material.music, 70),
        noises=vary(material.noises, 25, 0.55),
        events=vary(some(material.events, 100), 6, 0.4),
        beds=vary(some(material.beds, 50), 15, 0.5),
        calls=vary(some(material.calls, 50), 6, 0.6),
        mixes=vary(some(material.mixes, 20), 30, 0.25),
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


def _close_speech(random: Random, material: Material, length: int) -> np.ndarray:
    """Speech for a scene so dry that a faint room in the recording itself would make its label wrong."""
    return _speech(random, replace(material, talkers=material.studio_talkers), length)


def _outdoors(random: Random, material: Material, length: int) -> np.ndarray:
    """Weather and traffic that may swell and pass, and animals over them."""

    def bed() -> np.ndarray:
        x = material.beds[random.integers(len(material.beds))]
        x = excerpt(random, x, length) if random.random() < 0.85 else unit(noises.gusts(random, length))
        return x * np.exp(random.choice([0, 0, 0.4, 0.9]) * wander(random, length, log_uniform(random, 0.3, 3)))

    x = bed() + (bed() * log_uniform(random, 0.05, 1) if random.random() < 0.4 else 0)
    if random.random() < 0.45:
        return unit(x)
    calls = [material.calls[k] for k in random.integers(len(material.calls), size=random.integers(1, 5))]
    heard = noises.scatter(random, length, calls, log_uniform(random, 0.15, 2), 0.6)
    heard = noises.birdsong(random, length) if random.random() < 0.25 else heard
    return unit(convolve(heard, rooms.open_air(random))) + unit(x) * log_uniform(random, 0.005, 1)


def _mix(random: Random, material: Material, length: int) -> np.ndarray:
    """A produced track; or a loop and some music, each with reverberation of its own, and limited."""
    x = excerpt(random, material.mixes[random.integers(len(material.mixes))], length)
    if random.random() < 0.7:
        return x
    part = convolve(_music(random, material, length), rooms.statistical(random, log_uniform(random, 0.3, 4), 8))
    return np.asarray(np.tanh((unit(x) + unit(part) * log_uniform(random, 0.2, 0.8)) * log_uniform(random, 0.1, 0.6)))


def _music(random: Random, material: Material, length: int) -> np.ndarray:
    x = material.music[random.integers(len(material.music))]
    while len(x) <= length:
        x = np.concatenate([x, material.music[random.integers(len(material.music))]])
    return excerpt(random, x, length)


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
    return makers[random.choice(len(makers), p=[0.38, 0.3, 0.21, 0.09, 0.02])]()


SOURCES: dict[str, Callable[[Random, Material, int], np.ndarray]] = {
    "speech": _speech,
    "close speech": _close_speech,
    "outdoors": _outdoors,
    "mix": _mix,
    "sweeps": lambda random, _, length: noises.sweeps(random, length),
    "claps": lambda random, _, length: noises.claps(random, length),
    "bursts": lambda random, _, length: noises.bursts(random, length),
    "music": _music,
    "steady": _steady,
    "busy": _busy,
}


def room(random: Random, material: Material, validation: bool) -> np.ndarray:
    choice = random.random()
    if validation or choice < 0.36:
        h, rt60 = material.rooms[random.integers(len(material.rooms))]
        return h if validation and choice < 0.3 else rooms.reshaped(random, h, rt60)
    rt60 = rooms.random_rt60(random)
    return rooms.image_source(random, rt60) if choice < 0.48 and rt60 > 0.15 else rooms.statistical(random, rt60)

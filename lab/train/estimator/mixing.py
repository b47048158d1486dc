"""The cheap half of the data: pieces mixed into scenes that are never the same twice."""

from collections import defaultdict, deque
from dataclasses import dataclass

import numpy as np

from lab.simulate.rooms import FIGURES
from lab.simulate.signals import RATE, Random, log_uniform, white
from lab.train.estimator import chain, features
from lab.train.estimator.pieces import C50, Piece, Studio

# What the network says it hears. `claps` includes bursts of noise; `other` is any sound in a room that it knows less
# well; `no-room` is sound from outdoors, or a dense mix.
SOUNDS = ("nothing", "speech", "claps", "music", "other", "no-room")
SOUND_OF_KIND = {
    **dict.fromkeys(("speech", "long speech", "close speech", "call"), "speech"),
    **dict.fromkeys(("claps", "bursts"), "claps"),
    **dict.fromkeys(("steady", "sweeps"), "nothing"),
    **dict.fromkeys(("outdoors", "mix"), "no-room"),
    "music": "music",
    "busy": "other",
}
STEADY = 0.42  # nepers; a noise whose level moves less than this says nothing about the room
KEPT, FEWEST = 250, 30  # pieces of a kind
USES = {"busy": 20, "steady": 30, "speech": 7}  # scenes that a piece goes into, on average, and for other kinds 6


@dataclass(frozen=True)
class Recipe:
    kind: str  # of SOUND_OF_KIND
    snr: tuple[float, float, float] | None = None  # dB: least, likeliest and most; or anything from noisy to quiet
    coloured: float = 1  # the chance of a microphone that is not flat
    processed: float = 0.06  # the chance of imitated processing
    neighbours: float = 0  # the chance that the noise is a few other talkers
    edited: float = 0.15  # the chance of fades, padding or a bang


@dataclass
class Scene:
    levels: np.ndarray  # frames by bands
    figures: np.ndarray  # rooms.FIGURES, then the signal-to-noise ratio in dB; NaN where there is none
    sound: int  # index into SOUNDS
    active: np.ndarray  # for each frame: whether the sound is there, and not only the noise
    unheard: bool  # whether the sound is too dry to show its room


def _stretch(random: Random, piece: Piece, frames: int) -> np.ndarray:
    """A piece that is too short repeats."""
    powers = np.tile(piece.powers, (frames // len(piece.powers) + 1, 1)) if frames > len(piece.powers) else piece.powers
    start = 0 if random.random() < 0.25 else random.integers(len(powers) - frames + 1)
    return np.asarray(powers[start : start + frames])


def _activity(powers: np.ndarray) -> tuple[np.ndarray, float]:
    """The frames within 20 dB of the loud ones, and their mean power."""
    level = powers.sum(1)
    active = level >= np.sort(level)[len(level) * 19 // 20] / 100
    return active, float(level[active].mean())


def _is_unheard(c50: float, snr: float) -> bool:
    """Whether the room's tail is lost under the voice's own decay, or is faint and lost under the noise."""
    return c50 > 31 or (c50 > 22 and snr < c50 + 6)


def _is_steady(powers: np.ndarray) -> bool:
    level = np.log(powers[:, 6:].sum(1))
    return bool(np.std(level[16:] - level[:-16]) < STEADY * 2**0.5)


class Mixer:
    def __init__(self, studio: Studio) -> None:
        self._studio = studio
        self._pools: dict[str, deque[Piece]] = defaultdict(lambda: deque(maxlen=KEPT))
        self._owed: dict[str, float] = defaultdict(lambda: FEWEST)
        random = np.random.default_rng(0)
        a, b = white(random, 100 * RATE), white(random, 100 * RATE)
        pa, pb = features.band_powers(a), features.band_powers(b)
        # Waves add, powers do not: this is the cross term of two unrelated sounds, from -2 to 2.
        self._interference = (features.band_powers(a + b) - pa - pb) / np.sqrt(pa * pb)

    def _is_used_once(self, kind: str) -> bool:
        """Scenes that share a piece count for little more than one, which matters where they are a sample."""
        return self._studio.plain and kind not in ("busy", "steady")

    def _pool(self, random: Random, kind: str) -> deque[Piece]:
        """For one more use, which may bring new pieces in the place of the oldest."""
        self._owed[kind] += 1 if self._is_used_once(kind) else 1 / USES.get(kind, 6)
        while self._owed[kind] > 0:
            made = self._studio.make(random, kind)
            self._pools[kind].extend(made)
            self._owed[kind] -= len(made)
        return self._pools[kind]

    def _add(self, random: Random, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        start = random.integers(len(self._interference) - len(a))
        total = np.sqrt(a * b)
        total *= self._interference[start : start + len(a)]
        total += a
        total += b
        return np.asarray(np.abs(total, out=total))

    def _layer(self, random: Random, kind: str, rt60: float, frames: int, level: float) -> np.ndarray:
        """Mostly from a room of about this reverberation time; else from any, or from none."""
        pool, place = self._pool(random, kind), random.random()
        some = [pool[k] for k in random.integers(len(pool), size=1 if kind == "steady" or place < 0.1 else 25)]
        wanted = 0 if place < 0.25 else rt60
        piece = min(some, key=lambda piece: abs(np.log((piece.figures[0] + 0.01) / (wanted + 0.01))))
        powers = _stretch(random, piece, frames) * chain.colour(random, random.uniform(0.5, 4))
        if random.random() < 0.3:
            knots = random.normal(0, random.uniform(0, 0.7), random.integers(2, frames // 25 + 3))
            drift = np.interp(np.linspace(0, len(knots) - 1, frames), np.arange(len(knots)), knots)
            powers *= np.exp(drift).astype(np.float32)[:, None]
        if kind == "steady" and not self._studio.plain and random.random() < 0.08:  # a machine starts or stops
            powers[:: random.choice([-1, 1])][: random.integers(frames)] *= np.float32(log_uniform(random, 0.003, 0.3))
        return np.asarray(powers * np.float32(level * frames / powers.sum()))

    def _noise(self, random: Random, rt60: float, frames: int, level: float, busy: float) -> np.ndarray:
        """Steady noise; or, with a chance of `busy`, one or two lively noises over it."""
        if random.random() >= busy:
            return self._layer(random, "steady", rt60, frames, level)
        noise = self._layer(random, "busy", rt60, frames, level)
        for kind in ("steady", "busy")[: 1 + (random.random() < 0.3)]:
            under = self._layer(random, kind, rt60, frames, level * 10 ** random.uniform(-2.2, 0))
            noise = self._add(random, noise, under)
        return noise

    def _neighbours(self, random: Random, rt60: float, frames: int, level: float) -> np.ndarray:
        """One to four talkers, who may be in a livelier place, over other noise."""
        noise, count = (
            self._noise(random, rt60, frames, level * 10 ** random.uniform(-2.2, -0.2), 0.3),
            random.integers(1, 5),
        )
        for share in random.uniform(0.3, 1.7, count) / count:
            noise = self._add(
                random, noise, self._layer(random, "speech", rt60 * random.uniform(1, 1.4), frames, level * share)
            )
        return noise

    def _foreground(self, random: Random, recipe: Recipe, frames: int) -> tuple[np.ndarray, np.ndarray, str]:
        kind = recipe.kind
        pool, sound = self._pool(random, kind), SOUND_OF_KIND[kind]
        piece = pool[int(self._owed[kind]) - 1 if self._is_used_once(kind) else random.integers(len(pool))]
        while sound == "other" and piece.figures[0] == 0:
            piece = pool[random.integers(len(pool))]
        powers = _stretch(random, piece, frames)
        if kind in ("busy", "outdoors") and _is_steady(powers):
            sound = "nothing"
        known = sound not in ("nothing", "no-room")
        figures = piece.figures if known else np.full(len(FIGURES), np.nan)
        return powers * chain.colour(random, random.uniform(0, 2)), figures, sound

    def scene(self, random: Random, recipe: Recipe, frames: int) -> Scene:
        """A piece in noise, through a microphone and what follows it."""
        powers, figures, sound = self._foreground(random, recipe, frames)
        if recipe.snr:
            snr = random.triangular(*recipe.snr)
        elif random.random() < (0.5 if sound == "speech" else 0.2):
            snr = random.uniform(-6 if sound == "speech" else 3, 22)
        else:
            snr = random.triangular(20, 38, 70)
        gain = chain.microphone(random) if random.random() < recipe.coloured else np.float32(1)
        powers *= gain
        active, level = _activity(powers)
        if recipe.kind == "call":
            unheard, snr = _is_unheard(figures[C50], 25), np.nan
        else:
            busy = 0 if sound in ("nothing", "no-room") else 0.68 if sound == "speech" and snr < 25 else 0.2
            room, noise_level = np.nan_to_num(figures[0]), level * 10 ** (-snr / 10)
            if recipe.neighbours and random.random() < recipe.neighbours:
                noise = self._neighbours(random, room, frames, noise_level) * gain
            else:
                noise = self._noise(random, room, frames, noise_level, busy) * gain
            snr = 10 * np.log10(level * frames / noise.sum())
            powers, unheard = self._add(random, powers, noise), _is_unheard(figures[C50], snr)
            if random.random() < recipe.processed:
                powers, snr = chain.processed(random, powers), np.nan
        if random.random() < recipe.edited:
            if sound == "speech" and random.random() < 0.3:
                powers = chain.with_bang(random, powers, self._layer(random, "claps", figures[0], frames, level))
            else:
                powers, gain = chain.faded(random, powers)
                active &= gain > 0.03
        figures = np.append(figures, snr if sound == "speech" else np.nan).astype(np.float32)
        return Scene(features.levels(powers), figures, SOUNDS.index(sound), active, unheard)

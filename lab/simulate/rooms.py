"""Room impulse responses at RATE: statistical, image-source, and measured ones reshaped.

Each starts at its direct sound. The `rt60` asked for is nominal: `figures` gives a response's true values.
"""

from functools import cache

import numpy as np
from scipy import fft, signal

from lab.simulate import fourier
from lab.simulate.signals import RATE, Random, at_speed, log_uniform, resonate, white
from lab.truth import acoustics

FIGURES = ("rt60", *(f"rt60_{f}" for f in acoustics.OCTAVES), "edt", "c50", "drr", "sti")
SHORTEST = 0.07  # seconds; below this an octave filter's own ringing is what gets measured
LN_1000 = 6.908  # amplitude falls by this many nepers in one reverberation time
BANDS = 8  # octaves from 62.5 Hz to 8 kHz
DIRECT = RATE // 400  # samples
SPEED_OF_SOUND = 343  # metres a second
OCTAVE_FILTERS = [signal.butter(3, [f / 2**0.5, f * 2**0.5], "band", fs=RATE, output="sos") for f in acoustics.OCTAVES]
STI_FILTERS = [
    *(signal.butter(6, [f / 2**0.5, f * 2**0.5], "band", fs=RATE, output="sos") for f in acoustics.OCTAVES),
    signal.butter(6, 8000 / 2**0.5, "high", fs=RATE, output="sos"),
]


def random_rt60(random: Random) -> float:
    """Mostly the rooms that people live and work in, with enough of the rest to cover 0.05 to 7 s."""
    if random.random() < 0.22:
        return log_uniform(random, 0.05, 7)
    return float(np.clip(np.exp(random.normal(np.log(0.72), 0.6)), 0.1, 7))


@cache
def _octave_weights(size: int) -> np.ndarray:
    position = np.clip(np.log2(np.maximum(fft.rfftfreq(size, 1 / RATE), 1) / 62.5), 0, BANDS - 1)
    return np.asarray(np.maximum(0, 1 - np.abs(position - np.arange(BANDS)[:, None])), np.float32)


def _octaves(x: np.ndarray) -> np.ndarray:
    """Overlapping octaves that sum to `x`, one a row."""
    size = fourier.quick_size(len(x) + 512)
    return fourier.inverse(fourier.forward(x, size) * _octave_weights(size), len(x))


def _decay_rates(random: Random, rt60: float) -> np.ndarray:
    """Nepers a second in each octave, as a column. Bass goes either way; air takes the treble of long rooms."""
    bass = random.normal(0.02, 0.13) + random.normal(0, [0.16, 0.13, 0.09])
    treble = random.normal(-0.04, 0.06) + random.normal([0.01, -0.04, -0.14], [0.05, 0.05, 0.1])
    middle = random.normal(0, 0.045)
    curve = np.concatenate([middle + np.cumsum(bass[::-1])[::-1], [middle, -middle], np.cumsum(treble) - middle])
    air = np.array([0, 0, 0, 0, 0, 0.3, 1.3, 4.5]) * random.uniform(0.3, 1.4)
    return np.asarray((LN_1000 / (rt60 * np.exp(curve)) + air)[:, None], np.float32)


def _tail(random: Random, rates: np.ndarray, excitation: np.ndarray) -> np.ndarray:
    """`excitation` under a decay that may have a faster first slope, a slower last one, and ripples."""
    t = np.arange(len(excitation), dtype=np.float32) / RATE
    decay = -rates * t
    envelope = np.exp(decay)
    if random.random() < 0.55:
        strength = log_uniform(random, 0.15, 4) * np.exp(0.3 * white(random, BANDS))[:, None]
        envelope += strength * np.exp(decay * log_uniform(random, 1.6, 9))
    if random.random() < 0.2:
        envelope += log_uniform(random, 0.015, 0.25) * np.exp(decay * random.uniform(0.5, 0.85))
    knots = np.geomspace(0.004, 8, 26)
    ripple = np.interp(t, knots, random.normal(0, random.uniform(0, 0.45), 26) / (1 + knots / 0.08))
    return np.asarray((_octaves(excitation) * envelope).sum(0) * np.exp(ripple), np.float32)


def _length(rt60: float) -> int:
    return int(min(1.25 * rt60 + 0.08, 6.5) * RATE)


def _statistical(random: Random, rt60: float, rates: np.ndarray, drr: float) -> np.ndarray:
    t = np.arange(_length(rt60), dtype=np.float32) / RATE
    density = np.minimum(1, (t / (log_uniform(random, 0.006, 0.12) * rt60**0.5)) ** 2 + 0.008)
    h = _tail(random, rates, white(random, len(t)) * (random.random(len(t)) < density) / np.sqrt(density))
    if random.random() < 0.25:  # far from the source, sound builds up before it falls
        h *= 1 - 0.9 * np.exp(-t / (log_uniform(random, 0.004, 0.05) * rt60**0.5))
    h[: int(log_uniform(random, 0.0005, 0.02) * min(1.5, rt60**0.5) * RATE)] = 0
    beaming = random.uniform(-0.1, 0.65)  # sources beam their treble, so that the room gets less of it
    h = signal.lfilter([1], [1, -beaming], h)
    h *= 10 ** (-drr / 20) / np.sqrt(np.sum(h**2) + 1e-20)
    h[0] = 1
    for _ in range(random.integers(4)):  # a desk, the floor, a near wall
        h[int(log_uniform(random, 6, 300))] += random.uniform(-0.2, 0.55)
    return np.asarray(resonate(random, h, 3, 4))


def _random_drr(random: Random, rt60: float) -> float:
    return float(np.clip(random.normal(-1.5 - 3 * np.log(rt60), 7.5), -26, 19))


def statistical(random: Random, rt60: float, drr: float | None = None) -> np.ndarray:
    """Noise, sparse at first, with its own decay in each octave, after a direct sound about `drr` dB above it."""
    return _statistical(random, rt60, _decay_rates(random, rt60), _random_drr(random, rt60) if drr is None else drr)


def two_positions(random: Random, rt60: float) -> tuple[np.ndarray, np.ndarray]:
    """Two places in one statistical room, for a talker who moves."""
    rates, drr = _decay_rates(random, rt60), _random_drr(random, rt60)
    return _statistical(random, rt60, rates, drr), _statistical(random, rt60, rates, drr + random.normal(0, 4))


def image_source(random: Random, rt60: float) -> np.ndarray:
    """The early reflections of a shoebox, which give way to a diffuse tail as scattering makes them do."""
    import pyroomacoustics  # only this kind of room needs it

    size = np.array([1.35, 1, 0.62]) * np.exp(random.normal(0, 0.22, 3)) * random.uniform(3.5, 9.5) * rt60**0.45
    size = np.maximum(size, 2)
    free_path = 2 / np.sum(1 / size)
    absorption = 1 - np.exp(-2 * LN_1000 * free_path / SPEED_OF_SOUND / rt60 * np.exp(random.normal(0, 0.35, 6)))
    walls = dict(zip(("east", "west", "north", "south", "ceiling", "floor"), absorption.tolist(), strict=True))
    room = pyroomacoustics.ShoeBox(size, fs=RATE, max_order=9, materials=pyroomacoustics.make_materials(**walls))
    source, far = size * random.uniform(0.1, 0.9, (2, 3))
    room.add_source(source)
    room.add_microphone(source + (far - source) * random.uniform(0.12, 1))
    room.image_source_model()
    distance = np.linalg.norm(room.sources[0].images - room.mic_array.R, axis=0)
    amplitude = room.sources[0].damping[0] * distance.min() / distance
    amplitude[distance.argmin()] *= log_uniform(random, 0.6, 3)  # directivity
    length = _length(rt60)
    delay = np.round((distance - distance.min()) / SPEED_OF_SOUND * RATE).astype(int)
    # Reflections that share a sample would pile up at 0 Hz, which no loudspeaker radiates.
    early = signal.lfilter([1, -1], [1, -0.97], np.bincount(delay, amplitude, length)[:length])
    join = int(np.clip(3.5 * free_path / SPEED_OF_SOUND * RATE, 200, length // 2))
    tail = _tail(random, _decay_rates(random, rt60), white(random, length))
    around = slice(join // 2, join * 3 // 2)
    tail *= np.sqrt(np.sum(early[around] ** 2) / np.sum(tail[around] ** 2))
    angle = np.pi / 2 * np.minimum(1, np.arange(length) / (1.5 * join))
    return resonate(random, early * np.cos(angle) + tail * np.sin(angle), 3, 4)


def reshaped(random: Random, measured: np.ndarray, rt60: float) -> np.ndarray:
    """A measured response of `rt60` seconds, scaled in size, with other absorption and another direct sound."""
    speed = log_uniform(random, 0.85, 1.5)
    h = at_speed(measured, speed)
    t = np.arange(len(h), dtype=np.float32) / RATE
    # The record is finite, so its decay can be slowed only a little.
    change = np.maximum(random.normal(0.08, 0.25) + np.cumsum(random.normal(0, 0.07, BANDS)), -0.22)
    extra = LN_1000 * speed / rt60 * np.expm1(change)[:, None].astype(np.float32)
    h = (_octaves(h) * np.exp(-extra * t)).sum(0)
    h[: acoustics.onset(h) + DIRECT] *= 10 ** (random.normal(0, 4) / 20)
    return resonate(random, h, 2, 4)


def closer(random: Random, h: np.ndarray, drr: float) -> np.ndarray:
    """The room of `h` for a microphone at the talker, whose direct sound is `drr` dB above the rest."""
    end = acoustics.onset(h) + DIRECT + 8
    direct, rest = np.zeros_like(h), h.copy()
    rest[:end] = 0
    if random.random() < 0.3:
        direct[:end] = h[:end]
    else:
        direct[max(0, end - DIRECT - 8)] = 1
    if random.random() < 0.4:  # a directional microphone lifts the bass of what is near it
        direct = signal.lfilter([1, -random.uniform(0.85, 0.96)], [1, -0.97], direct)
    return np.asarray(direct / np.linalg.norm(direct) + rest / np.linalg.norm(rest) * 10 ** (-drr / 20), np.float32)


def open_air(random: Random) -> np.ndarray:
    """The ground, a few far walls, and sometimes the faint scatter of trees or a street."""
    h = np.zeros(RATE * 3 // 2, np.float32)
    h[0], h[random.integers(2, 120)] = 1, random.uniform(0, 0.8)
    for _ in range(random.integers(5)):
        h[int(log_uniform(random, 0.02, 0.8) * RATE)] += random.normal(0, 0.12)
    t = np.arange(len(h), dtype=np.float32) / RATE
    scatter = (
        white(random, len(h)) * (1 + t / log_uniform(random, 0.03, 0.3)) ** -random.uniform(1.3, 2.5) * (1 - t / 1.5)
    )
    return np.asarray(h + scatter / np.linalg.norm(scatter) * log_uniform(random, 0.01, 0.7), np.float32)


@cache
def _modulations() -> np.ndarray:
    return np.exp(-2j * np.pi * np.outer(np.arange(12000) / 1000, acoustics.MODULATIONS)).astype(np.complex64)


def _sti(h: np.ndarray) -> float:
    """A quicker `acoustics.sti`, on energies a millisecond."""
    h = np.pad(h, (0, RATE // 8 - len(h) % (RATE // 1000)))
    energy = np.stack([(signal.sosfilt(s, h) ** 2).reshape(-1, RATE // 1000).sum(1) for s in STI_FILTERS])
    depths = np.abs(energy @ _modulations()[: energy.shape[1]]) / energy.sum(1, keepdims=True)
    index = np.mean(np.clip(10 * np.log10(depths / np.maximum(1 - depths, 1e-9)), -15, 15) + 15, axis=1) / 30
    return float(acoustics.STI_WEIGHTS @ index - acoustics.STI_REDUNDANCIES @ np.sqrt(index[:-1] * index[1:]))


def _fall_time(curve: np.ndarray, top: float, bottom: float) -> float:
    """Seconds for 60 dB by the line through a curve of one value a millisecond."""
    inside = np.flatnonzero((curve <= top) & (curve >= bottom))
    if len(inside) < 3:
        return SHORTEST
    t = inside - inside.mean()
    return max(SHORTEST, float(-0.06 * (t @ t) / min(t @ curve[inside], -1e-9)))


def figures(h: np.ndarray) -> dict[str, float]:
    """FIGURES of a response with no noise floor: a quicker `acoustics.parameters`, in seconds and dB."""
    h = h[acoustics.onset(h) :]
    step = RATE // 1000
    late, early = [], []
    for sections in OCTAVE_FILTERS:
        energy = (signal.sosfilt(sections, h[: len(h) // step * step]) ** 2).reshape(-1, step).sum(1)
        curve = 10 * np.log10(np.cumsum(energy[::-1])[::-1] / energy.sum() + 1e-20)
        late.append(_fall_time(curve, -5, -35))
        early.append(_fall_time(curve, 0, -10))
    ratios = acoustics.energy_ratios(h, RATE)
    values = [(late[2] + late[3]) / 2, *late, (early[2] + early[3]) / 2, ratios["c50"], ratios["drr"], _sti(h)]
    return dict(zip(FIGURES, values, strict=True))

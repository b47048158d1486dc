"""What recording chains do to a waveform."""

import io

import numpy as np
import soundfile

from lab.simulate.signals import RATE, Random, at_speed

CODECS = (("OGG", "VORBIS"), ("OGG", "OPUS"), ("MP3", "MPEG_LAYER_III"), ("WAV", "GSM610"), ("WAV", "IMA_ADPCM"))
SHARES = (0.25, 0.15, 0.3, 0.2, 0.1)  # Opus is slow to encode


def clipped(random: Random, x: np.ndarray) -> np.ndarray:
    """Hard or soft clipping, 3 to 20 dB under the peak."""
    x = x / (np.abs(x).max() + 1e-12) * 10 ** (random.uniform(3, 20) / 20)
    return np.asarray(np.clip(x, -1, 1) if random.random() < 0.6 else np.tanh(x), np.float32)


def coded(random: Random, x: np.ndarray) -> np.ndarray:
    """`x` after one of CODECS; GSM runs at the telephone's rate."""
    container, codec = CODECS[random.choice(len(CODECS), p=SHARES)]
    factor = 2 if codec == "GSM610" else 1
    sent = at_speed(x, factor) / (np.abs(x).max() + 1e-12) * 0.7
    file = io.BytesIO()
    soundfile.write(file, sent, RATE // factor, codec, format=container)
    file.seek(0)
    heard = at_speed(soundfile.read(file, frames=len(sent), dtype="float32")[0], 1 / factor)
    return np.pad(heard, (0, len(x) - len(heard)))

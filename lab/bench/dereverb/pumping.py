"""Whether music behind a voice pumps: the gain that `rt60dereverb` gives it during words and in pauses.

The gain is read where the music is at least 15 dB louder than the voice and its reverberation.
"""

import argparse
from pathlib import Path

import numpy as np
from scipy import signal

from lab import product
from lab.simulate import suites
from lab.truth.corpus import RATE, Corpus

TURN, PAUSE, TURNS = 4 * RATE, 2 * RATE, 4
UNDER_THE_VOICE = 12  # dB


def _powers(x: np.ndarray) -> np.ndarray:
    """Bins from 125 Hz by frames."""
    return np.square(np.abs(signal.stft(x, nperseg=512)[2][4:]))


def gains(voice: np.ndarray, music: np.ndarray, output: np.ndarray) -> list[float]:
    """In dB: during words, and in pauses."""
    spoken, played, left = map(_powers, (voice, music, output))
    audible = played > 10**1.5 * spoken
    level = spoken.sum(0) / np.quantile(spoken.sum(0), 0.95)
    return [
        float(10 * np.log10(left[cells].sum() / played[cells].sum()))
        for cells in (audible & (level > 1e-2), audible & (level < 1e-4))
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--split", default="test", choices=("test", "train"))
    args = parser.parse_args()
    corpus = Corpus(args.corpus, args.split, 0)
    talkers = corpus.groups("speech")
    found: dict[int, list[list[float]]] = {0: [], 1: []}
    for k, room in enumerate(corpus.rooms(0.25, 0.9, each=1)):
        h = corpus.response(room)
        turns = corpus.excerpt("speech", TURNS * TURN / RATE, talkers[k % len(talkers)]).reshape(TURNS, -1)
        voice = suites.play(np.pad(turns, ((0, 0), (0, PAUSE))).ravel(), h)
        voice /= 4 * np.abs(voice).max()
        heard = suites.add(voice, suites.play(corpus.excerpt("music", len(voice) / RATE), h), UNDER_THE_VOICE)
        for denoise, rows in found.items():
            output = product.through(f"rt60dereverb denoise={denoise}", heard, RATE)
            rows.append(gains(voice[:, 0], (heard - voice)[:, 0], output[:, 0]))
    for denoise, rows in found.items():
        words, pauses = np.transpose(rows)
        print(
            f"denoise={denoise}: a median of {np.median(words):+.1f} dB during words and {np.median(pauses):+.1f} dB"
            f" in pauses; over {len(rows)} rooms, a pause changes it by {min(pauses - words):+.1f} to"
            f" {max(pauses - words):+.1f} dB"
        )


if __name__ == "__main__":
    main()

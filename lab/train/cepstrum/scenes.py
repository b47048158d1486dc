"""Render scenes to fit and tune on: the benchmark's suites, from the train split, simulated rooms and more music."""

import argparse
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from scipy import signal

from lab.simulate import rooms, suites
from lab.simulate.signals import at_speed, log_uniform
from lab.simulate.suites import Scene, hard
from lab.truth import acoustics
from lab.truth.corpus import RATE, Corpus, Row

SPEEDS = (1, 1.4, 0.7, 0.525)  # A response played slower is that of a larger room.
SIMULATED = 30


def other_ear(random: np.random.Generator, h: np.ndarray) -> np.ndarray:
    """The same direct sound, later and weaker, and reverberation with the same spectrogram but other phases."""
    split = int(np.argmax(np.abs(h[:96]))) + 40
    tail = np.concatenate([np.zeros(split), h[split:]])
    spectra = signal.stft(tail, nperseg=128)[2]
    other = signal.istft(spectra * np.exp(2j * np.pi * random.random(spectra.shape)), nperseg=128)[1][: len(h)]
    other *= np.sqrt(np.sum(tail**2) / np.sum(other**2))
    delay = random.integers(11)
    other[delay : delay + split] += h[:split] * random.uniform(0.4, 1)
    return other


class WiderCorpus(Corpus):
    """The train split, with each room in several sizes, simulated rooms, a second ear, and the tunes of a folder."""

    def __init__(self, folder: Path, tunes: Path, seed: int, share: float) -> None:
        super().__init__(folder, "train", seed)
        for path in sorted(tunes.resolve().glob("*.flac")):
            self._sources.append({"file": str(path), "kind": "music", "group": path.name.split("-")[0]})
        candidates: list[tuple[str, np.ndarray]] = []
        for row in self._rooms:
            measured = super().response(row)[:, 0]
            candidates += [(row["room"], at_speed(measured, s) if s != 1 else measured) for s in SPEEDS]
        candidates += [
            ("simulated", rooms.statistical(self.random, log_uniform(self.random, 0.2, 3))) for _ in range(SIMULATED)
        ]
        self._rooms = []
        self._responses: dict[str, np.ndarray] = {}
        for number, (name, h) in enumerate(candidates):
            if self.random.random() < share:
                self._add_room(f"{name} {number}", np.asarray(h[max(0, acoustics.onset(h) - 16) :], float))

    def _add_room(self, name: str, h: np.ndarray) -> None:
        figures = acoustics.parameters(h, RATE)
        if not np.isnan(figures["rt60"]):
            cells = {key: "" if np.isnan(value) else f"{value:.3f}" for key, value in figures.items()}
            self._rooms.append({"room": name, "binaural": "1", **cells})
            self._responses[name] = h

    def response(self, room: Row, channels: int = 1) -> np.ndarray:
        h = self._responses[room["room"]]
        return np.stack([h, other_ear(self.random, h)] if channels == 2 else [h], axis=1)


def sequenced(corpus: Corpus) -> Iterator[Scene]:
    """60 s of sequenced or ensemble music in each room, 40 dB above pink noise; and some of it in no room."""
    for number, room in enumerate(corpus.rooms(0.3, 3)):
        h = corpus.response(room)
        for group in ("ensemble", "sequenced"):
            dry = corpus.excerpt("music", 60, group)
            wet = suites.play(dry, h)
            yield suites.add(wet, corpus.pink(wet.shape), 40), suites.truth(room, h, group), None
            if number % 2:
                yield dry[:, None], {"room": "none", "condition": f"dry {group}"}, None


SUITES: dict[str, Callable[[Corpus], Iterator[Scene]]] = {
    "long": suites.long,
    "claps": suites.claps,
    "binaural": suites.binaural,
    "sequenced": sequenced,
    "hard": hard,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="gets one folder a suite")
    parser.add_argument("suites", nargs="+", choices=SUITES)
    parser.add_argument("--corpus", type=Path, required=True, help="folder with rooms.tsv and sources.tsv")
    parser.add_argument("--tunes", type=Path, required=True, help="folder written by lab.train.cepstrum.tunes")
    parser.add_argument("--share", type=float, default=1, help="share of the rooms to use, 0 to 1")
    args = parser.parse_args()
    suites.SUITES.update(SUITES)
    for name in args.suites:
        corpus = WiderCorpus(args.corpus, args.tunes, zlib.crc32(name.encode()), args.share)
        print(f"{name}: {suites.render(name, corpus, args.out / name)} scenes")


if __name__ == "__main__":
    main()

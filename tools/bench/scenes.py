"""Render benchmark suites: dry sources played in measured rooms. The same call gives the same files."""

import argparse
import csv
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from tools.bench import acoustics

RATE = 16000
TRUTH = ["rt60", "edt", "c50", "drr", *(f"rt60_{f}" for f in acoustics.OCTAVES)]
Row = dict[str, str]
Scene = tuple[np.ndarray, Row, np.ndarray | None]  # audio, truth, reference audio


class Corpus:
    def __init__(self, folder: Path, split: str, seed: int) -> None:
        self.folder = folder
        self.random = np.random.default_rng(seed)
        self._rooms = [r for r in self._table("rooms") if r["split"] == split]
        self._sources = [r for r in self._table("sources") if r["split"] == split]

    def _table(self, name: str) -> list[Row]:
        with open(self.folder / f"{name}.tsv") as file:
            return list(csv.DictReader(file, delimiter="\t"))

    def rooms(self, low: float, high: float, each: int = 2, binaural: bool = False) -> list[Row]:
        """Up to `each` positions of every room whose reverberation time is in range."""
        groups: dict[str, list[Row]] = {}
        for row in self._rooms:
            if low <= float(row["rt60"]) <= high and (not binaural or row["binaural"] == "1"):
                groups.setdefault(row["room"], []).append(row)
        return [g[i] for g in groups.values() for i in sorted(self.random.permutation(len(g))[:each])]

    def response(self, room: Row, channels: int = 1) -> np.ndarray:
        h, rate = soundfile.read(self.folder / room["file"], always_2d=True)
        h = np.stack([acoustics.without_floor(h[:, c], rate) for c in range(channels)], axis=1)
        h = signal.resample_poly(h, RATE, rate)
        start = max(0, min(acoustics.onset(h[:, c]) for c in range(channels)) - 16)
        return h[start : start + int((1.5 * float(room["rt60"]) + 0.3) * RATE)]

    def excerpt(self, kind: str, seconds: float, group: str | None = None) -> np.ndarray:
        """A random stretch of one source, continued with others where that one is too short."""
        rows = [r for r in self._sources if r["kind"] == kind and group in (None, r["group"])]
        pieces: list[np.ndarray] = []
        missing = int(seconds * RATE)
        while missing > 0:
            path = self.folder / rows[self.random.integers(len(rows))]["file"]
            start = self.random.integers(max(1, soundfile.info(path).frames - missing))
            x = soundfile.read(path, frames=missing, start=start)[0]
            pieces.append(x / (x.std() + 1e-9))
            missing -= len(x)
        return np.concatenate(pieces)

    def pink(self, shape: tuple[int, ...]) -> np.ndarray:
        spectrum = np.fft.rfft(self.random.standard_normal(shape), axis=0)
        weight = np.maximum(np.fft.rfftfreq(shape[0], 1 / RATE), 50) ** -0.5
        return np.fft.irfft(spectrum * weight[:, None], shape[0], axis=0)


def play(dry: np.ndarray, h: np.ndarray) -> np.ndarray:
    """The recording stops when the source does: no free decay is given away at the end."""
    return signal.oaconvolve(dry[:, None], h, axes=0)[: len(dry)]


def add(wet: np.ndarray, noise: np.ndarray, snr: float) -> np.ndarray:
    """`snr` is against the active level: the 20 ms frames within 20 dB of the loud ones."""
    frames = (wet[: len(wet) // 320 * 320, 0] ** 2).reshape(-1, 320).mean(axis=1)
    active = frames[frames > np.quantile(frames, 0.95) / 100].mean()
    return wet + noise * np.sqrt(active / np.mean(noise**2)) * 10 ** (-snr / 20)


def truth(room: Row, h: np.ndarray, condition: str) -> Row:
    """C50 and DRR depend on bandwidth, so they come from the response as it was played."""
    ratios = {key: f"{value:.3f}" for key, value in acoustics.energy_ratios(h[:, 0], RATE).items()}
    return {"room": room["room"], "condition": condition, **{key: room[key] for key in TRUTH}, **ratios}


def span(room: Row) -> str:
    value = float(room["rt60"])
    return "under 0.6 s" if value < 0.6 else "0.6 to 1.2 s" if value < 1.2 else "over 1.2 s"


def quiet(
    corpus: Corpus, rooms: list[Row], kind: str, seconds: float, takes: int, channels: int = 1
) -> Iterator[Scene]:
    for room in rooms:
        h = corpus.response(room, channels)
        for _ in range(takes):
            wet = play(corpus.excerpt(kind, seconds), h)
            yield add(wet, corpus.pink(wet.shape), 40), truth(room, h, span(room)), None


def speech(corpus: Corpus) -> Iterator[Scene]:
    """20 s of speech, 40 dB above pink noise, rooms of 0.15 to 3 s."""
    return quiet(corpus, corpus.rooms(0.15, 3), "speech", 20, 2)


def music(corpus: Corpus) -> Iterator[Scene]:
    """60 s of music, 40 dB above pink noise, rooms of 0.3 to 3 s."""
    return quiet(corpus, corpus.rooms(0.3, 3, each=1), "music", 60, 1)


def binaural(corpus: Corpus) -> Iterator[Scene]:
    """30 s of speech at the two ears of a dummy head, 40 dB above pink noise."""
    return quiet(corpus, corpus.rooms(0.15, 3, each=3, binaural=True), "speech", 30, 2, channels=2)


def noisy(corpus: Corpus) -> Iterator[Scene]:
    """After the ACE Challenge: 8 s of speech, rooms of 0.3 to 1.35 s, fan, babble or ambience at 18, 12 and -1 dB."""
    for room in corpus.rooms(0.3, 1.35):
        h = corpus.response(room)
        for snr in (18, 12, -1):
            for group in ("fan", "babble", "ambient"):
                noise = play(corpus.excerpt("noise", 10, group), h)[2 * RATE :]
                yield add(play(corpus.excerpt("speech", 8), h), noise, snr), truth(room, h, f"SNR {snr} dB"), None


def claps(corpus: Corpus) -> Iterator[Scene]:
    """Twelve simulated claps at the two ears of a dummy head, over pink noise 55 dB under their peaks."""
    for room in corpus.rooms(0.15, 3, each=3, binaural=True):
        dry = np.zeros(40 * RATE)
        for start in (np.arange(12) * 3 + 2 + corpus.random.uniform(0, 0.8, 12)) * RATE:
            centre = corpus.random.uniform(900, 2500)
            burst = corpus.random.standard_normal(640) * np.exp(-np.arange(640) / corpus.random.uniform(30, 70))
            shape = signal.butter(1, [centre / 2, centre * 2], "band", fs=RATE, output="sos")
            dry[int(start) : int(start) + 640] = signal.sosfilt(shape, burst) * corpus.random.uniform(0.5, 1)
        h = corpus.response(room, 2)
        wet = play(dry, h)
        noise = corpus.pink(wet.shape)
        peak = np.sqrt((wet[:, 0] ** 2).reshape(-1, 160).mean(axis=1).max())
        yield wet + noise / noise.std() * peak * 10 ** (-55 / 20), truth(room, h, span(room)), None


def long(corpus: Corpus) -> Iterator[Scene]:
    """After Adrian and Bitzer: 3 min of speech or ensemble music, no noise, rooms of 0.3 to 3 s, a DRR of 0 dB."""
    for room in corpus.rooms(0.3, 3, each=1):
        h = corpus.response(room)
        split = int(np.argmax(np.abs(h[:96, 0]))) + 40
        h[:split] *= 10 ** (-acoustics.ratio_db(h[:, 0], split) / 20)
        figures = {k: "" if np.isnan(v) else f"{v:.3f}" for k, v in acoustics.parameters(h[:, 0], RATE).items()}
        for kind, group in (("speech", None), ("music", "ensemble")) if figures["rt60"] else ():
            yield play(corpus.excerpt(kind, 180, group), h), truth(room | figures, h, kind), None


def nothing(corpus: Corpus) -> Iterator[Scene]:
    """20 s from which no reverberation time can be known. The right answer is none."""
    t = np.arange(20 * RATE)[:, None] / RATE
    sounds = {
        "silence": np.zeros_like(t),
        "offset": np.ones_like(t),
        "tone": np.sin(2 * np.pi * 440 * t),
        "hum": sum(np.sin(2 * np.pi * 50 * k * t) / k for k in range(1, 8)),
        "white": corpus.random.standard_normal(t.shape),
        "pink": corpus.pink(t.shape),
        "fan": corpus.excerpt("noise", 20, "fan")[:, None],
        "blip": corpus.excerpt("speech", 0.1)[:, None],
    }
    for name, x in sounds.items():
        yield x, {"room": "none", "condition": name}, None


def dereverb(corpus: Corpus) -> Iterator[Scene]:
    """15 s of speech, 40 dB above pink noise, rooms of 0.4 to 2 s; the reference keeps the room's first 50 ms."""
    for room in corpus.rooms(0.4, 2, each=1):
        h, dry = corpus.response(room), corpus.excerpt("speech", 15)
        wet = play(dry, h)
        yield add(wet, corpus.pink(wet.shape), 40), truth(room, h, "room"), play(dry, h[: 16 + RATE // 20])
    for _ in range(6):
        dry = corpus.excerpt("speech", 15)[:, None]
        yield dry, {"room": "none", "condition": "dry"}, dry


SUITES: dict[str, Callable[[Corpus], Iterator[Scene]]] = {
    suite.__name__: suite for suite in (speech, noisy, music, binaural, claps, long, nothing, dereverb)
}


def render(name: str, corpus: Corpus, folder: Path) -> int:
    folder.mkdir(parents=True, exist_ok=True)
    rows = []
    for number, (audio, row, reference) in enumerate(SUITES[name](corpus)):
        gain = 10 ** (corpus.random.uniform(-20, -3) / 20) / max(np.abs(audio).max(), 1e-9)
        soundfile.write(folder / f"{number:04d}.wav", audio * gain, RATE, "PCM_16")
        if reference is not None:
            soundfile.write(folder / f"{number:04d}.reference.flac", np.clip(reference * gain, -1, 1), RATE, "PCM_24")
        rows.append({"file": f"{number:04d}.wav", **row})
    with open(folder / "truth.tsv", "w") as file:
        writer = csv.DictWriter(file, ["file", "room", "condition", *TRUTH], delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    return len(rows)


def main() -> None:
    suites = "\n".join(f"  {name:9} {suite.__doc__}" for name, suite in SUITES.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=f"suites:\n{suites}", formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("out", type=Path, help="gets one folder a suite")
    parser.add_argument("suites", nargs="*", metavar="suite", help="default: all")
    parser.add_argument("--corpus", type=Path, required=True, help="folder with rooms.tsv and sources.tsv")
    parser.add_argument("--split", default="test", choices=("test", "train"))
    args = parser.parse_intermixed_args()
    for name in args.suites or SUITES:
        if name not in SUITES:
            parser.error(f"no suite '{name}'")
        count = render(name, Corpus(args.corpus, args.split, zlib.crc32(name.encode())), args.out / name)
        print(f"{name}: {count} scenes")


if __name__ == "__main__":
    main()

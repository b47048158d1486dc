"""The benchmark's suites: dry sources played in measured rooms. The same call gives the same files."""

import csv
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from lab.truth import acoustics
from lab.truth.corpus import RATE, Corpus, Row

TRUTH = ["rt60", "edt", "c50", "drr", *(f"rt60_{f}" for f in acoustics.OCTAVES)]
REFERENCE_END = 16 + RATE // 20  # samples of a corpus response: its lead-in, then the room's first 50 ms
Scene = tuple[np.ndarray, Row, np.ndarray | None]  # audio, truth, reference audio


def play(dry: np.ndarray, h: np.ndarray) -> np.ndarray:
    """The recording stops when the source does: no free decay is given away at the end."""
    return signal.oaconvolve(dry[:, None], h, axes=0)[: len(dry)]


def add(wet: np.ndarray, noise: np.ndarray, snr: float) -> np.ndarray:
    """`snr` is against the active level: the 20 ms frames within 20 dB of the loud ones."""
    frames = (wet[: len(wet) // 320 * 320, 0] ** 2).reshape(-1, 320).mean(axis=1)
    active = frames[frames > np.quantile(frames, 0.95) / 100].mean()
    return wet + noise * np.sqrt(active / np.mean(noise**2)) * 10 ** (-snr / 20)


def truth(room: Row, h: np.ndarray, condition: str) -> Row:
    """C50, DRR and STI depend on bandwidth, so they come from the response as it was played."""
    figures = acoustics.energy_ratios(h[:, 0], RATE) | {"sti": acoustics.sti(h[:, 0], RATE)}
    ratios = {key: f"{value:.3f}" for key, value in figures.items()}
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
                row = truth(room, h, f"SNR {snr} dB") | {"snr": str(snr)}
                yield add(play(corpus.excerpt("speech", 8), h), noise, snr), row, None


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
        yield add(wet, corpus.pink(wet.shape), 40), truth(room, h, "room"), play(dry, h[:REFERENCE_END])
    for _ in range(6):
        dry = corpus.excerpt("speech", 15)[:, None]
        yield dry, {"room": "none", "condition": "dry"}, dry


def short(corpus: Corpus) -> Iterator[Scene]:
    """3 s of speech, 30 dB above pink noise, as a speech data set's clips are; rooms of 0.15 to 2 s."""
    for room in corpus.rooms(0.15, 2):
        h = corpus.response(room)
        for _ in range(3):
            wet = play(corpus.excerpt("speech", 3), h)
            yield add(wet, corpus.pink(wet.shape), 30), truth(room, h, span(room)), None


def close(corpus: Corpus) -> Iterator[Scene]:
    """15 s of speech at a desk, a lapel and a headset: a DRR of 10, 18 and 26 dB, over a fan 35 or 50 dB down."""
    for room in corpus.rooms(0.3, 2, each=1):
        for drr, snr in ((10, 35), (10, 50), (18, 35), (18, 50), (26, 35), (26, 50)):
            h = corpus.response(room)
            peak = int(np.argmax(np.abs(h[:96, 0])))
            h[: peak + 40] = 0
            h[peak] = np.sqrt(np.sum(h**2)) * 10 ** (drr / 20)
            wet = play(corpus.excerpt("speech", 15), h)
            row = truth(room, h, f"DRR {drr} dB") | {"edt": ""}
            yield add(wet, corpus.excerpt("noise", 15, "fan")[:, None], snr), row, None


def idle(corpus: Corpus) -> Iterator[Scene]:
    """20 s of speech, then 10 min of a fan or of ambience from elsewhere, 30 dB down; rooms of 0.3 to 1.5 s."""
    for number, room in enumerate(corpus.rooms(0.3, 1.5, each=1)[::2]):
        h, group = corpus.response(room), ("fan", "ambient")[number % 2]
        wet = play(np.pad(corpus.excerpt("speech", 20), (0, 600 * RATE)), h)
        noise = play(corpus.excerpt("noise", 620, group), h)
        yield wet + noise * wet[: 20 * RATE].std() / noise.std() * 10 ** (-30 / 20), truth(room, h, group), None


CALL_CHAINS = {
    "webrtc": "gst-launch-1.0 -q filesrc location=a.wav ! wavparse"
    " ! webrtcdsp echo-cancel=false noise-suppression-level=high ! wavenc ! filesink location=b.wav",
    "podcast": "ffmpeg -v error -i a.wav "
    "-af afftdn=tn=1,agate=threshold=0.02,acompressor=threshold=0.05:ratio=4:makeup=2 b.wav",
    "levelled": "ffmpeg -v error -i a.wav -af speechnorm=e=12:r=0.002 b.wav",
    "voice note": "ffmpeg -v error -i a.wav -c:a libopus -application voip -b:a 12k a.opus"
    " && ffmpeg -v error -i a.opus -ar 16000 b.wav",
}


def calls(corpus: Corpus) -> Iterator[Scene]:
    """20 s of speech, 25 dB above a fan, through real processors (ffmpeg, webrtcdsp); rooms of 0.3 to 1.5 s."""
    for room in corpus.rooms(0.3, 1.5, each=1):
        h = corpus.response(room)
        for name, line in CALL_CHAINS.items():
            heard = add(play(corpus.excerpt("speech", 20), h), corpus.excerpt("noise", 20, "fan")[:, None], 25)
            with tempfile.TemporaryDirectory() as folder:
                soundfile.write(f"{folder}/a.wav", 0.4 * heard / np.abs(heard).max(), RATE, "PCM_16")
                subprocess.run(line, shell=True, cwd=folder, check=True)
                yield soundfile.read(f"{folder}/b.wav", always_2d=True)[0], truth(room, h, name), None


def home(corpus: Corpus) -> Iterator[Scene]:
    """12 s of speech in a room of 0.25 to 0.9 s, 15 dB above real noise; the reference is its first 50 ms."""
    for number, room in enumerate(corpus.rooms(0.25, 0.9, each=1)):
        h, dry = corpus.response(room), corpus.excerpt("speech", 12)
        noise = play(corpus.excerpt("noise", 14, ("fan", "ambient", "babble")[number % 3]), h)[2 * RATE :]
        yield add(play(dry, h), noise, 15), truth(room, h, "room"), play(dry, h[:REFERENCE_END])


def hard(corpus: Corpus) -> Iterator[Scene]:
    """90 s of speech in each room: in pink noise, or with the direct sound raised to a DRR of 10 or 20 dB."""
    for room in corpus.rooms(0.3, 3):
        h, dry = corpus.response(room), corpus.excerpt("speech", 90)
        wet = play(dry, h)
        for snr in (15, 5):
            yield add(wet, corpus.pink(wet.shape), snr), truth(room, h, f"SNR {snr} dB"), None
        split = int(np.argmax(np.abs(h[:96, 0]))) + 40
        for drr in (10, 20):
            h[:split] *= 10 ** ((drr - acoustics.ratio_db(h[:, 0], split)) / 20)
            yield play(dry, h), truth(room | {"edt": ""}, h, f"DRR {drr} dB"), None


SUITES: dict[str, Callable[[Corpus], Iterator[Scene]]] = {
    suite.__name__: suite
    for suite in (speech, noisy, music, binaural, claps, long, nothing, dereverb, short, close, idle, calls, home)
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
        writer = csv.DictWriter(
            file, ["file", "room", "condition", *TRUTH, "sti", "snr"], delimiter="\t", lineterminator="\n"
        )
        writer.writeheader()
        writer.writerows(rows)
    return len(rows)

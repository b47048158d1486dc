"""The dry sounds and measured rooms to simulate from, parted into those to fit on and those to validate on.

All of it comes from the corpus's train split, its `extra` folder or Debian packages.
"""

import csv
import os
import pickle
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
import soundfile
from scipy import signal

from lab.simulate import music, sampler
from lab.simulate.signals import RATE, Random, unit
from lab.truth.corpus import Corpus, Row

SHARE = Path("/usr/share")
PACKAGED = {
    "asterisk-core-sounds-en-g722": "asterisk/sounds/en_US_f_Allison",
    "asterisk-core-sounds-es-g722": "asterisk/sounds/es_MX_f_Allison",
    "asterisk-core-sounds-fr-g722": "asterisk/sounds/fr_CA_f_June",
    "asterisk-core-sounds-it-g722": "asterisk/sounds/it_IT_m_Carlo",
    "asterisk-core-sounds-ru-g722": "asterisk/sounds/ru_RU_f_IvrvoiceRU",
    "fluid-soundfont-gm": "sounds/sf2/FluidR3_GM.sf2",
    "musescore-general-soundfont-small": "sounds/sf3/MuseScore_General_Lite.sf3",
    "timgm6mb-soundfont": "sounds/sf2/TimGM6mb.sf2",
    "sonic-pi-samples": "sonic-pi/samples",
    "tuxpaint-stamps-default": "tuxpaint/stamps",
    "hedgewars-data": "games/hedgewars/Data/Music",
}
HELD_OUT_EVERY = 5  # of the talkers and sounds, and of the rooms in order of reverberation time
# Words in the names of the corpus's noises. Whole kinds of outdoor sound are held out, since users have others.
OUTDOOR_CALLS = ("dog-bark", "rooster")
OUTDOOR_BEDS = ("chainsaw", "fire", "helicopter", "rain", "sea-waves", "traffic", "weather", "birds", "loop", "wind")
HELD_OUT_OUTDOORS = ("rooster", "chainsaw", "tascar")
INDOOR_EVENTS = ("berklee-dry", "baby-cry", "sneeze", "clock")
EVENT_SECONDS = 6

Item = TypeVar("Item")


@dataclass
class Material:
    talkers: list[np.ndarray]
    studio_talkers: list[np.ndarray]  # those of them that carry no faint room of their own
    music: list[np.ndarray]
    noises: list[np.ndarray]  # long recordings
    events: list[np.ndarray]  # short recordings
    beds: list[np.ndarray]  # weather, traffic and engines, recorded outdoors
    calls: list[np.ndarray]  # animals
    mixes: list[np.ndarray]  # produced music, with whatever reverberation its maker gave each part
    rooms: list[tuple[np.ndarray, float]]  # response, reverberation time


def packaged(package: str) -> Path:
    path = SHARE / PACKAGED[package]
    if not path.exists():
        raise FileNotFoundError(f"{path} is missing: install the Debian package {package}")
    return path


def _read(path: Path, seconds: int = 320) -> np.ndarray:
    x, rate = soundfile.read(path, seconds * soundfile.info(path).samplerate, dtype="float32", always_2d=True)
    return unit(signal.resample_poly(x[:, 0], RATE, rate))


def _prompts(package: str) -> np.ndarray:
    """Five minutes of one voice: the voicemail prompts, which are all speech and mostly whole sentences."""
    coded = b"".join(path.read_bytes() for path in sorted(packaged(package).glob("vm-*.g722")))
    command = ["ffmpeg", "-v", "error", "-f", "g722", "-i", "-", "-t", "300", "-f", "f32le", "-"]
    return unit(np.frombuffer(subprocess.run(command, input=coded, capture_output=True, check=True).stdout, np.float32))


def _share(items: list[Item], validation: bool) -> list[Item]:
    return [item for k, item in enumerate(items) if (k % HELD_OUT_EVERY == 1) == validation]


def _named(paths: list[Path], words: tuple[str, ...], wanted: bool = True) -> list[Path]:
    return [path for path in paths if any(word in path.name for word in words) == wanted]


def _stamps() -> list[Path]:
    """Animals, vehicles and household things. Stamps with a `_` in their name are spoken."""
    paths = sorted(packaged("tuxpaint-stamps-default").rglob("*.ogg"))
    return [path for path in paths if "_" not in path.name and "symbols" not in path.parts]


def _rooms(corpus: Path, validation: bool) -> list[tuple[np.ndarray, float]]:
    reader = Corpus(corpus, "train", 0)
    rows = sorted(reader.rooms(0.1, 8, each=99), key=lambda row: float(row["rt60"]))
    names = _share(list(dict.fromkeys(row["room"] for row in rows)), validation)
    return [(reader.response(r)[:, 0].astype(np.float32), float(r["rt60"])) for r in rows if r["room"] in names]


class _Library:
    """The corpus's sounds for one purpose, fitting or validation."""

    def __init__(self, corpus: Path, validation: bool) -> None:
        self._corpus, self._validation = corpus, validation
        self._train = [row for row in self._table("sources") if row["split"] == "train"]
        self._extra = self._table("extra")

    def _table(self, name: str) -> list[Row]:
        with open(self._corpus / f"{name}.tsv") as file:
            return list(csv.DictReader(file, delimiter="\t"))

    def _paths(self, rows: list[Row], kind: str) -> list[Path]:
        return [self._corpus / row["file"] for row in rows if row["kind"] == kind]

    def talkers(self, studio: bool) -> list[np.ndarray]:
        rows = [row for row in (self._train if studio else self._extra) if row["kind"] == "speech"]
        names = _share(sorted({row["group"] for row in rows}), self._validation)
        found = [np.concatenate([_read(self._corpus / r["file"]) for r in rows if r["group"] == n]) for n in names]
        packages = [name for name in PACKAGED if name.startswith("asterisk") and studio and not self._validation]
        return found + [_prompts(package) for package in packages]

    def music(self, random: Random, tunes: float) -> list[np.ndarray]:
        extra = self._paths(self._extra, "music")
        instruments = [sampler.notes_of(_read(p)) for p in _share(_named(extra, ("notes-",)), self._validation)]
        played = [_read(path) for path in _named(extra, ("played-",)) if soundfile.info(path).duration > 7]
        if self._validation:
            pieces = music.sampled(random, packaged("timgm6mb-soundfont"), 15)
            pieces += [sampler.ensemble(random, instruments) for _ in range(15)]
            return pieces + [_read(path) for path in self._paths(self._train, "music")] * 4
        pieces = music.sampled(random, packaged("fluid-soundfont-gm"), round(160 * tunes))
        pieces += music.sampled(random, packaged("musescore-general-soundfont-small"), round(50 * tunes))
        pieces += [music.synthesised(random) for _ in range(round(50 * tunes))]
        return pieces + [sampler.ensemble(random, instruments) for _ in range(round(170 * tunes))] + played * 3

    def noises(self) -> list[np.ndarray]:
        rows = sorted((row for row in self._train if row["kind"] == "noise"), key=lambda row: -float(row["seconds"]))
        shortest = {row["group"]: row for row in rows}.values()
        paths = [self._corpus / row["file"] for row in rows if (row in shortest) == self._validation]
        long = _named(self._paths(self._extra, "noise"), ("machines", "people", "tools", "traffic", "weather"))
        parts = [part for path in long for part in np.array_split(_read(path), 5)]
        return [_read(path) for path in paths] * 2 + _share(parts, self._validation)

    def events(self) -> list[np.ndarray]:
        paths = [*_stamps(), *sorted(packaged("sonic-pi-samples").glob("*.flac"))]
        found = [_read(path, EVENT_SECONDS) for path in _share(paths, self._validation)]
        indoors = [_read(path) for path in _named(self._paths(self._extra, "noise"), INDOOR_EVENTS)]
        parts = [unit(part) for x in indoors for part in np.array_split(x, len(x) // (EVENT_SECONDS * RATE) + 1)]
        return found + _share(parts, self._validation)

    def outdoors(self, words: tuple[str, ...]) -> list[np.ndarray]:
        paths = _named(self._paths(self._extra + self._train, "noise"), words)
        whole = [_read(path) for path in _named(paths, HELD_OUT_OUTDOORS, self._validation)]
        return [unit(part) for x in whole for part in np.array_split(x, len(x) // (15 * RATE) + 1)]

    def animals(self) -> list[np.ndarray]:
        return [
            _read(p, EVENT_SECONDS) for p in _share([p for p in _stamps() if "animals" in p.parts], self._validation)
        ]

    def mixes(self) -> list[np.ndarray]:
        loops = sorted(packaged("sonic-pi-samples").glob("loop_*.flac"))
        tracks = sorted(packaged("hedgewars-data").glob("*.ogg"))
        return [_read(path, 70) for path in _share(tracks + loops, self._validation)]


def _gather(random: Random, corpus: Path, validation: bool, tunes: float) -> Material:
    library = _Library(corpus, validation)
    studio_talkers = library.talkers(studio=True)
    return Material(
        talkers=studio_talkers + library.talkers(studio=False),
        studio_talkers=studio_talkers,
        music=library.music(random, tunes),
        noises=library.noises(),
        events=library.events(),
        beds=library.outdoors(OUTDOOR_BEDS),
        calls=library.outdoors(OUTDOOR_CALLS) + library.animals(),
        mixes=library.mixes(),
        rooms=_rooms(corpus, validation),
    )


def gather(random: Random, corpus: Path, validation: bool, tunes: float = 1) -> Material:
    """Validation gets talkers, rooms, noise recordings, tunes and instruments that fitting never hears.

    `tunes` scales the number of pieces composed for fitting, which are slow to play. If the environment's RT60_CACHE
    names a folder, the result is kept there for the next call with the same seed.
    """
    name = f"material-{random.integers(2**32)}-{validation}-{tunes:g}.pickle"
    kept = Path(os.environ["RT60_CACHE"], name) if "RT60_CACHE" in os.environ else None
    if kept and kept.exists():
        return pickle.loads(kept.read_bytes())
    material = _gather(random, corpus, validation, tunes)
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        unfinished = kept.with_suffix(f".{os.getpid()}")
        unfinished.write_bytes(pickle.dumps(material))
        unfinished.rename(kept)
    return material

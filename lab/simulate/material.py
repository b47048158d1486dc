"""The dry sounds and measured rooms to simulate from, parted into those to fit on and those to validate on.

All of it comes from the corpus's train split or from Debian packages.
"""

import csv
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from lab.simulate import music
from lab.simulate.signals import RATE, Random, unit
from lab.truth.corpus import Corpus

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
}
HELD_OUT_EVERY = 5  # of the talkers, and of the rooms in order of reverberation time


@dataclass
class Material:
    talkers: list[np.ndarray]
    music: list[np.ndarray]
    noises: list[np.ndarray]  # long recordings
    events: list[np.ndarray]  # short recordings
    rooms: list[tuple[np.ndarray, float]]  # response, reverberation time


def packaged(package: str) -> Path:
    path = SHARE / PACKAGED[package]
    if not path.exists():
        raise FileNotFoundError(f"{path} is missing: install the Debian package {package}")
    return path


def _read(path: Path) -> np.ndarray:
    x, rate = soundfile.read(path, dtype="float32", always_2d=True)
    return unit(signal.resample_poly(x[: 320 * rate, 0], RATE, rate))


def _prompts(package: str) -> np.ndarray:
    """Five minutes of one voice: the voicemail prompts, which are all speech and mostly whole sentences."""
    coded = b"".join(path.read_bytes() for path in sorted(packaged(package).glob("vm-*.g722")))
    command = ["ffmpeg", "-v", "error", "-f", "g722", "-i", "-", "-t", "300", "-f", "f32le", "-"]
    return unit(np.frombuffer(subprocess.run(command, input=coded, capture_output=True, check=True).stdout, np.float32))


def _events() -> list[np.ndarray]:
    """Animals, vehicles, household things and percussion. Stamps with a `_` in their name are spoken."""
    stamps = [path for path in packaged("tuxpaint-stamps-default").rglob("*.ogg") if "_" not in path.name]
    stamps = [path for path in stamps if "symbols" not in path.parts]
    return [_read(path)[: 6 * RATE] for path in sorted([*stamps, *packaged("sonic-pi-samples").glob("*.flac")])]


def _rooms(corpus: Path, validation: bool) -> list[tuple[np.ndarray, float]]:
    reader = Corpus(corpus, "train", 0)
    rows = sorted(reader.rooms(0.1, 8, each=99), key=lambda row: float(row["rt60"]))
    held_out = list(dict.fromkeys(row["room"] for row in rows))[1 :: HELD_OUT_EVERY - 2]
    chosen = [row for row in rows if (row["room"] in held_out) == validation]
    return [(reader.response(row)[:, 0].astype(np.float32), float(row["rt60"])) for row in chosen]


def gather(random: Random, corpus: Path, validation: bool, tunes: float = 1) -> Material:
    """Validation gets talkers, rooms, noise recordings, tunes and a SoundFont that fitting never hears.

    `tunes` scales the number of pieces composed for fitting, which are slow to play.
    """
    with open(corpus / "sources.tsv") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["split"] == "train"]
    speech, recorded, noise = ([row for row in rows if row["kind"] == kind] for kind in ("speech", "music", "noise"))
    names = sorted({row["group"] for row in speech})
    talkers = [
        np.concatenate([_read(corpus / row["file"]) for row in speech if row["group"] == name])
        for k, name in enumerate(names)
        if (k % HELD_OUT_EVERY == 1) == validation
    ]
    shortest = {row["group"]: row for row in sorted(noise, key=lambda row: -float(row["seconds"]))}.values()
    noises = [_read(corpus / row["file"]) for row in noise if (row in shortest) == validation]
    events = [x for k, x in enumerate(_events()) if (k % HELD_OUT_EVERY == 1) == validation]
    if validation:
        pieces = music.sampled(random, packaged("timgm6mb-soundfont"), 20)
        pieces += [_read(corpus / row["file"]) for row in recorded] * 4
    else:
        talkers += [_prompts(package) for package in PACKAGED if package.startswith("asterisk")]
        pieces = music.sampled(random, packaged("fluid-soundfont-gm"), round(200 * tunes))
        pieces += music.sampled(random, packaged("musescore-general-soundfont-small"), round(70 * tunes))
        pieces += [music.synthesised(random) for _ in range(round(130 * tunes))]
    return Material(talkers, pieces, noises, events, _rooms(corpus, validation))

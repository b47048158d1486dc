"""The largest change that `rt60dereverb` makes to any octave of dry music, drums, singing and laughter."""

import argparse
import csv
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from lab import product
from lab.simulate import voices
from lab.truth.corpus import RATE

OCTAVES = (63, 125, 250, 500, 1000, 2000, 4000, 8000)


def largest_change(before: np.ndarray, after: np.ndarray) -> float:
    """In dB, at RATE."""
    frequencies, powers = signal.welch(np.stack([before, after]), RATE, nperseg=2048)
    levels = np.array([powers[:, np.abs(np.log2((frequencies + 1e-9) / f)) < 0.5].sum(1) for f in OCTAVES])
    return float(np.abs(10 * np.log10(levels[:, 1] / levels[:, 0])).max())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--split", default="test", choices=("test", "train"))
    parser.add_argument("--method", default="auto")
    args = parser.parse_args()
    with open(args.corpus / "sources.tsv") as file:
        rows = [r for r in csv.DictReader(file, delimiter="\t") if r["split"] == args.split]
    files = [row["file"] for row in rows if row["kind"] in ("music", "drums")]
    sounds = {name: soundfile.read(args.corpus / name, frames=40 * RATE)[0] for name in files}
    for make in (voices.singing, voices.laughter):
        sounds |= {f"{make.__name__} {k}": make(np.random.default_rng(k), 15 * RATE) / 20 for k in range(3)}
    for name, x in sounds.items():
        after = product.through(f"rt60dereverb method={args.method}", x, RATE)[:, 0]
        print(f"{largest_change(x, after):5.2f} dB  {name}")


if __name__ == "__main__":
    main()

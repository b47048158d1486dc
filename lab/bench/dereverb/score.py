"""Score a dereverberator from outside: python3 -m lab.bench.dereverb.score SUITE_FOLDER -- COMMAND...

COMMAND gets an input and an output WAV path as its last two arguments. The output must have the input's
length and timing. Prints wide-band PESQ and ESTOI against the reference, before and after.
Needs the Python packages pesq and pystoi; with --dnsmos also onnxruntime and speechmos (pip install --no-deps).
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from pesq import pesq
from pystoi import stoi
from scipy import signal

from lab.bench.dereverb.dnsmos import Dnsmos
from lab.truth.corpus import RATE


def quality(reference: np.ndarray, audio: np.ndarray, rate: int) -> tuple[float, float]:
    return pesq(rate, reference, audio, "wb"), stoi(reference, audio, rate, extended=True)


def scene(path: Path, command: list[str], judge: Dnsmos | None) -> list[float]:
    before, rate = soundfile.read(path)
    reference = soundfile.read(path.with_suffix(".reference.flac"))[0]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*command, str(path), f"{folder}/out.wav"], check=True)
        after = soundfile.read(f"{folder}/out.wav")[0]
    if after.shape != before.shape:
        sys.exit(f"{path}: {before.shape} samples went in, {after.shape} came out")
    reference, before, after = (signal.resample_poly(x, RATE, rate) for x in (reference, before, after))
    return [*quality(reference, before, RATE), *quality(reference, after, RATE), *(judge(after) if judge else ())]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--json", action="store_true", help="print the figures as one JSON object")
    parser.add_argument("--dnsmos", action="store_true", help="also rate the output's speech, background and whole")
    parser.add_argument("folder", type=Path)
    parser.add_argument("command", nargs="+")
    args = parser.parse_args()
    judge = Dnsmos() if args.dnsmos else None
    results: dict[str, list[list[float]]] = {}
    with open(args.folder / "truth.tsv") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            results.setdefault(row["condition"], []).append(scene(args.folder / row["file"], args.command, judge))
    keys = ("pesq_in", "estoi_in", "pesq_out", "estoi_out", "sig", "bak", "ovrl")
    table = {condition: dict(zip(keys, np.mean(rows, axis=0).tolist())) for condition, rows in results.items()}
    if args.json:
        print(json.dumps(table))
        return
    for condition, row in table.items():
        print(
            f"{condition:5} n={len(results[condition]):<3}"
            f" PESQ {row['pesq_in']:.2f} -> {row['pesq_out']:.2f} ({row['pesq_out'] - row['pesq_in']:+.2f})"
            f"  ESTOI {row['estoi_in']:.3f} -> {row['estoi_out']:.3f} ({row['estoi_out'] - row['estoi_in']:+.3f})"
            + "".join(f"  {key.upper()} {row[key]:.2f}" for key in keys[4:] if key in row)
        )


if __name__ == "__main__":
    main()

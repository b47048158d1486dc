"""Fit the mapping of rt60cepstrum, and print the line for lib/cepstrum/mapping.cpp.

With Debian's fluidsynth, fluid-soundfont-gm, python3-mido and simutrans-data, these make the built-in mapping:

    python3 -m lab.train.cepstrum.tunes tunes /usr/share/games/simutrans/music/[012]*.mid
    python3 -m lab.train.cepstrum.scenes fit long --share 0.35 --corpus CORPUS --tunes tunes
    python3 -m lab.bench.scenes train long --split train --corpus CORPUS
    python3 -m lab.train.cepstrum fit/long train/long
"""

import argparse
from pathlib import Path

import numpy as np

from lab.train.cepstrum.bisquare import fit_polynomial
from lab.truth import answers


def fit(pairs: list[answers.Pair], key: str) -> np.ndarray:
    """The polynomial from the unmapped answers to the truth, over the scenes that have both."""
    true = answers.column([row.get(key) for row, _ in pairs])
    raw = answers.column([answer.get(key) for _, answer in pairs])
    both = ~np.isnan(true + raw)
    coefficients = fit_polynomial(raw[both], true[both])
    mapped = np.polynomial.polynomial.polyval(raw[both], coefficients)
    explained = 1 - np.sum((mapped - true[both]) ** 2) / np.sum((true[both] - true[both].mean()) ** 2)
    before, after = (100 * np.median(np.abs(x / true[both] - 1)) for x in (raw[both], mapped))
    print(f"{key}: {both.sum()} scenes, R² {explained:.3f}, median error {before:.1f} % unmapped, {after:.1f} % mapped")
    return coefficients


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="+", help="from lab.train.cepstrum.scenes, never the test split")
    parser.add_argument("--rt60", default="build/tools/rt60/rt60", help="the command")
    args = parser.parse_args()
    command = [args.rt60, "estimate", "--method", "cepstrum", "--set", "mapping=none", "--format", "json"]
    pairs = [pair for folder in args.folders for pair in answers.run(folder, command)]
    members = [f".{key} = {{{', '.join(f'{c:.4f}' for c in fit(pairs, key))}}}" for key in ("rt60", "edt")]
    print(f"constexpr Polynomials fitted{{{', '.join(members)}}};")


if __name__ == "__main__":
    main()

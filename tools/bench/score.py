"""Score an estimator from outside: python3 -m tools.bench.score SUITE_FOLDER -- COMMAND...

COMMAND gets every file of the suite as arguments and prints one JSON object a line: "file" and "rt60"
(null for no answer), and optionally "low", "high", "edt", "c50", "drr" and "bands" ({"125": seconds, ...}).
SUITE_FOLDER may be the corpus itself: its impulse responses are then the files.
"""

import argparse
import csv
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

from tools.bench.acoustics import OCTAVES

Pair = tuple[dict[str, str], dict[str, Any]]  # truth, answer


def run(folder: Path, command: list[str]) -> list[Pair]:
    table = folder / "truth.tsv" if (folder / "truth.tsv").exists() else folder / "rooms.tsv"
    with open(table) as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    paths = [str(folder / row["file"]) for row in rows]
    printed = subprocess.run([*command, *paths], stdout=subprocess.PIPE, text=True, check=False).stdout
    answers = {a["file"]: a for a in map(json.loads, printed.splitlines())}
    missing = [path for path in paths if path not in answers]
    if missing:
        sys.exit(f"no line for {len(missing)} of {len(paths)} files, first {missing[0]}")
    return [(row, answers[path]) for row, path in zip(rows, paths)]


def column(values: list[Any]) -> np.ndarray:
    return np.array([np.nan if v in (None, "") else float(v) for v in values])


def typical(errors: np.ndarray, known: np.ndarray) -> float:
    """Median absolute error where the truth is known; no answer counts as the largest error."""
    return float(np.median(np.nan_to_num(np.abs(errors[known]), nan=np.inf))) if known.any() else np.nan


def figures(pairs: list[Pair]) -> dict[str, float]:
    def true(key: str) -> np.ndarray:
        return column([row.get(key) for row, _ in pairs])

    def said(key: str) -> np.ndarray:
        return column([answer.get(key) for _, answer in pairs])

    t, e = true("rt60"), said("rt60")
    both = ~np.isnan(t) & ~np.isnan(e)
    result = {"n": len(pairs), "answered": 100 * np.mean(~np.isnan(e))}
    if not both.any():
        return result
    result["error"] = 100 * typical(e / t - 1, ~np.isnan(t))
    result["within20"] = 100 * np.mean(np.nan_to_num(np.abs(e / t - 1), nan=1) <= 0.2)
    result["gross"] = 100 * np.mean(np.abs(e / t - 1)[both] > 0.5)
    result["bias"] = np.mean((e - t)[both])
    result["mse"] = np.mean((e - t)[both] ** 2)
    if np.ptp(e[both]) > 0 and np.ptp(t[both]) > 0:
        result["rho"] = np.corrcoef(t[both], e[both])[0, 1]
    if not np.isnan(said("low")).all():
        result["covered"] = 100 * np.mean(((said("low") <= t) & (t <= said("high")))[both])
        result["width"] = 100 * np.nanmedian((said("high") - said("low")) / e)
    if not np.isnan(said("edt")).all():
        result["edt"] = 100 * typical(said("edt") / true("edt") - 1, ~np.isnan(true("edt")))
    for key in ("c50", "drr"):
        if not np.isnan(said(key)).all():
            result[key] = typical(said(key) - true(key), ~np.isnan(true(key)))
    if any(answer.get("bands") for _, answer in pairs):
        for f in OCTAVES:
            band = column([(answer.get("bands") or {}).get(str(f)) for _, answer in pairs])
            result[str(f)] = 100 * typical(band / true(f"rt60_{f}") - 1, ~np.isnan(true(f"rt60_{f}")))
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--json", action="store_true", help="print the figures as one JSON object")
    parser.add_argument("folder", type=Path)
    parser.add_argument("command", nargs="+")
    args = parser.parse_args()
    pairs = run(args.folder, args.command)
    conditions = sorted({row["condition"] for row, _ in pairs if "condition" in row})
    table = {c: figures([p for p in pairs if p[0]["condition"] == c]) for c in conditions} | {"all": figures(pairs)}
    if args.json:
        print(
            json.dumps(
                {c: {k: float(v) if np.isfinite(v) else None for k, v in row.items()} for c, row in table.items()}
            )
        )
        return
    digits = {"n": 0, "bias": 3, "mse": 4, "rho": 3}
    print(" " * 13, *(f"{key:>8}" for key in table["all"]))
    for condition, row in table.items():
        print(f"{condition:13}", *(f"{row.get(key, np.nan):8.{digits.get(key, 1)}f}" for key in table["all"]))


if __name__ == "__main__":
    main()

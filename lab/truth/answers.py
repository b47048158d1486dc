"""A suite's true figures, each beside the answer that a command gave."""

import csv
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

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

#!/usr/bin/env python3
"""Tags every recording under a folder with its room and its noise, as CSV. Needs the packages rt60 and soundfile.

./tag.py clips >tags.csv
"""

import csv
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import rt60
import soundfile

COLUMNS = ["file", "status", "rt60", "c50", "snr", "speech_seconds", "error"]


def tag(path: Path) -> dict[str, object]:
    try:
        return {"file": path, **rt60.estimate(*soundfile.read(path, dtype="float32")).as_dict()}
    except (RuntimeError, ValueError) as error:  # One bad file must not end the run.
        return {"file": path, "status": "error", "error": error}


def main() -> None:
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(__doc__)
    endings = {".wav", ".flac", ".ogg", ".opus", ".mp3"}
    paths = sorted(path for path in Path(sys.argv[1]).rglob("*") if path.suffix.lower() in endings)
    table = csv.DictWriter(sys.stdout, COLUMNS, extrasaction="ignore")
    table.writeheader()
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        table.writerows(threads.map(tag, paths))


if __name__ == "__main__":
    main()

"""What the training commands share: their arguments, their data on disk and their end."""

import argparse
import logging
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch

from lab.simulate.material import Material, gather
from lab.train import archive
from lab.train.fit import Schedule

ShardWriter = Callable[[list[int], Material, Path, bool], None]  # seed, material, folder, whether for validation


@dataclass(frozen=True)
class Job:
    corpus: Path
    work: Path
    seed: int
    shard_count: int
    schedule: Schedule

    @property
    def checkpoint(self) -> Path:
        return self.work / f"checkpoint-{self.shard_count}.pt"

    def shards(self, write: ShardWriter, tunes: float = 1) -> tuple[list[Path], list[Path]]:
        """Folders to fit on and to validate on, made where missing, each from a seed of its own."""
        held_out = self._shards(write, tunes, True, 1)
        return self._shards(write, tunes, False, self.shard_count), held_out

    def _shards(self, write: ShardWriter, tunes: float, validation: bool, count: int) -> list[Path]:
        folders = [self.work / ("validation" if validation else "fitting") / f"{k:03d}" for k in range(count)]
        material = None
        for k, folder in enumerate(folders):
            if folder.exists():
                continue
            material = material or gather(
                np.random.default_rng([self.seed, 0, validation]), self.corpus, validation, tunes
            )
            unfinished = folder.with_suffix(".part")
            unfinished.mkdir(parents=True, exist_ok=True)
            write([self.seed, 1, validation, k], material, unfinished, validation)
            unfinished.rename(folder)
            logging.info("made %s", folder)
        return folders


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def main(name: str, about: str, train: Callable[[Job], archive.Arrays], shards: int, steady: int, cooling: int) -> None:
    parser = argparse.ArgumentParser(
        f"python3 -m lab.train.{name}", description=about, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path, help="folder with rooms.tsv and sources.tsv; only its train split is read")
    parser.add_argument("work", type=Path, help="folder for the simulated data (up to 4 GB) and the checkpoint")
    parser.add_argument("weights", type=Path, help="file to write")
    for option, default, meaning in (
        ("seed", 1, "of everything random"),
        ("shards", shards, "of simulated scenes"),
        ("steady", steady, "steps at the full learning rate"),
        ("cooling", cooling, "steps over which it then falls to zero"),
    ):
        parser.add_argument(f"--{option}", type=_positive, default=default, help=f"{meaning} (default {default})")
    args = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    torch.set_num_threads(1)  # more would change the order of sums, and with it the weights
    torch.manual_seed(args.seed)
    work = args.work / f"{name}-{args.seed}"
    try:
        job = Job(args.corpus, work, args.seed, args.shards, Schedule(args.steady, args.cooling))
        args.weights.write_bytes(archive.encode(train(job)))
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"cannot train: {error}")

"""What the training commands share: their arguments, their rounds and their data on disk.

A round starts from the weights of the one before, with a fresh optimiser. The weights record how many rounds they have
been through, so training goes on from them alone, on any machine.
"""

import argparse
import ctypes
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

ShardWriter = Callable[[list[int], Material, Path, bool], None]  # seed, material, folder, whether for validation
SEED = 1
TUNES = 0.6  # of material.gather
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3  # of glibc's mallopt


@dataclass(frozen=True)
class Job:
    corpus: Path
    work: Path
    round: int  # from 1

    @property
    def checkpoint(self) -> Path:
        return self.work / f"round-{self.round}.pt"

    def shards(self, write: ShardWriter, numbers: range) -> tuple[list[Path], list[Path]]:
        """Folders to fit on and one to validate on, made where missing. A shard's number is its seed."""
        held_out = self._shards(write, True, range(1))
        return self._shards(write, False, numbers), held_out

    def _shards(self, write: ShardWriter, validation: bool, numbers: range) -> list[Path]:
        folders = [self.work / ("validation" if validation else "fitting") / f"{k:03d}" for k in numbers]
        material = None
        for k, folder in zip(numbers, folders, strict=True):
            if folder.exists():
                continue
            material = material or gather(np.random.default_rng([SEED, 0, validation]), self.corpus, validation, TUNES)
            unfinished = folder.with_suffix(".part")
            unfinished.mkdir(parents=True, exist_ok=True)
            write([SEED, 1, validation, k], material, unfinished, validation)
            unfinished.rename(folder)
            logging.info("made %s", folder)
        return folders


Trainer = Callable[[Job, archive.Arrays], archive.Arrays]  # takes the weights through one round


def run_rounds(train: Trainer, corpus: Path, work: Path, weights: Path, last: int) -> None:
    """Takes the file `weights` through the rounds up to `last` that it lacks, and rewrites it after each."""
    arrays = archive.decode(weights.read_bytes())
    for number in range(int(arrays["rounds"][0]) + 1 if "rounds" in arrays else 1, last + 1):
        torch.manual_seed(SEED)
        trained = archive.encode(train(Job(corpus, work, number), arrays) | {"rounds": np.array([number])})
        unfinished = weights.with_suffix(".part")
        unfinished.write_bytes(trained)
        unfinished.rename(weights)
        arrays = archive.decode(trained)


def main(name: str, about: str, train: Trainer, rounds: int) -> None:
    parser = argparse.ArgumentParser(
        f"python3 -m lab.train.{name}", description=about, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path, help="folder with rooms.tsv and sources.tsv; its test split is not read")
    parser.add_argument("work", type=Path, help="folder for the simulated data (200 MB a shard) and the checkpoints")
    parser.add_argument("weights", type=Path, help="file to go on from, and to write")
    parser.add_argument("--last", type=int, choices=range(1, rounds + 1), default=rounds, help="round to stop after")
    args = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    torch.set_num_threads(1)  # more would change the order of sums, and with it the weights
    # Keeping freed memory saves the page faults of getting it back at every step.
    ctypes.CDLL(None).mallopt(M_MMAP_THRESHOLD, 1 << 25)
    ctypes.CDLL(None).mallopt(M_TRIM_THRESHOLD, 1 << 29)
    try:
        run_rounds(train, args.corpus, args.work / name, args.weights, args.last)
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"cannot train: {error}")

"""Trains the learned estimator: python3 -m tools.train CORPUS WORK lib/learned/weights.bin

The defaults made the weights that are built in. Run it again after a stop, and it goes on to the same result.
"""

import argparse
import logging
import subprocess
import sys
from pathlib import Path

import torch

from tools.train import archive, calibrate, data
from tools.train.fit import Schedule, fit
from tools.train.mixing import Mixer
from tools.train.model import Network, Shape
from tools.train.validate import Validation


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "python3 -m tools.train", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path, help="folder with rooms.tsv and sources.tsv; only its train split is read")
    parser.add_argument("work", type=Path, help="folder for the simulated data (2 GB) and the checkpoint")
    parser.add_argument("weights", type=Path, help="file to write")
    for name, default, meaning in (
        ("seed", 1, "of everything random"),
        ("shards", 20, "of about a thousand simulated rooms each"),
        ("steady", 4500, "steps at the full learning rate"),
        ("cooling", 9000, "steps over which it then falls to zero"),
    ):
        parser.add_argument(f"--{name}", type=_positive, default=default, help=f"{meaning} (default {default})")
    return parser.parse_args()


def _train(args: argparse.Namespace) -> None:
    work = args.work / f"seed-{args.seed}"
    data.make(args.corpus, work, args.seed, args.shards)
    fitting = Mixer(data.shards(work, False, args.shards))
    held_out = Mixer(data.shards(work, True, data.VALIDATION_SHARDS))
    validation = Validation(held_out)

    torch.set_num_threads(1)  # more would change the order of sums, and with it the weights
    torch.set_flush_denormal(True)
    torch.manual_seed(args.seed)
    network = Network(Shape())
    checkpoint = work / f"checkpoint-{args.shards}.pt"
    fit(network, fitting, Schedule(args.steady, args.cooling), args.seed, checkpoint, validation.report)
    arrays = archive.of_stack("trunk", network.trunk) | archive.of_stack("head", network.head)
    args.weights.write_bytes(archive.encode(arrays | calibrate.intervals(network, held_out)))


def main() -> None:
    args = _arguments()
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    try:
        _train(args)
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"cannot train: {error}")


if __name__ == "__main__":
    main()

"""Makes the shards of pieces. Each has its own seed, so that a run that was stopped goes on to the same result."""

import logging
from pathlib import Path

import numpy as np

from tools.simulate.material import gather
from tools.train.pieces import write_shard

VALIDATION_SHARDS = 1


def shards(work: Path, validation: bool, count: int) -> list[Path]:
    return [work / ("validation" if validation else "fitting") / f"{k:03d}" for k in range(count)]


def make(corpus: Path, work: Path, seed: int, count: int) -> None:
    for validation, wanted in ((True, VALIDATION_SHARDS), (False, count)):
        missing = {k: folder for k, folder in enumerate(shards(work, validation, wanted)) if not folder.exists()}
        if not missing:
            continue
        material = gather(np.random.default_rng([seed, 0, validation]), corpus, validation)
        for k, folder in missing.items():
            write_shard([seed, 1, validation, k], material, folder, validation)
            logging.info("made %s", folder)

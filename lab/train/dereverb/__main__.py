"""Trains the learned dereverberator: python3 -m lab.train.dereverb CORPUS WORK lib/dereverb/weights.bin

The rounds below made the built-in weights from those of the first release (commit e15e7f4). The command goes on from
whichever round the weights have reached, and after a stop from its checkpoint. --last ends it sooner.
"""

import logging
from dataclasses import replace
from functools import partial

from lab.train import archive, job
from lab.train.dereverb import scenes
from lab.train.dereverb.model import Network
from lab.train.dereverb.task import Aim, Task
from lab.train.fit import Schedule, fit

LATER_AIM = Aim(keeping_noise=(16, 2, 6), denoising=(20, 0.9, 5))
SMOOTH_AIM = Aim(keeping_noise=(16, 2, 6), denoising=(20, 1.4, 6), continuity=(5, 3), by_turns=True)
# Shards of scenes, batches in a step, the learning rate's course, and the loss.
ROUNDS = (
    (range(5), 3, Schedule(300, 800, 0.006), Aim()),
    (range(10), 3, Schedule(1500, 2200, 0.005), LATER_AIM),
    (range(10, 52), 4, Schedule(4000, 13000, 0.005, left=4750), SMOOTH_AIM),
    (range(10, 60), 4, Schedule(300, 4700, 0.0018, left=2500), SMOOTH_AIM),
    (range(10, 60), 4, Schedule(200, 2300, 0.001), replace(SMOOTH_AIM, shortfall=0.4)),
)


def _train(run: job.Job, start: archive.Arrays) -> archive.Arrays:
    network = Network()
    network.load(start)
    shards, batches, schedule, aim = ROUNDS[run.round - 1]
    fitting, held_out = (Task(folders, aim) for folders in run.shards(scenes.write_shard, shards))
    logging.info("round %d%s", run.round, held_out.report(network))
    fit(network, partial(fitting.step, network, batches), schedule, run.round, run.checkpoint, held_out.report)
    return network.arrays()


if __name__ == "__main__":
    job.main("dereverb", __doc__, _train, len(ROUNDS))

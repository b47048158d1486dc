"""Trains the learned estimator: python3 -m lab.train.estimator CORPUS WORK lib/learned/weights.bin

The rounds below made the weights that are built in, from those of the first release (commit e15e7f4). Run it again
after a stop, and it goes on to the same result. To train further, add a round.
"""

from functools import partial

from lab.train import archive, job
from lab.train.estimator import calibrate, first_release, pieces, task
from lab.train.estimator.mixing import Mixer
from lab.train.estimator.model import Network, Shape
from lab.train.estimator.validate import Validation
from lab.train.fit import Schedule, fit

# Shards of simulated sound, the learning rate's course, a step's scenes, and the targets' weights.
ROUNDS = (
    (range(4), Schedule(300, 1200, 0.005), task.BATCH, task.importance_of(drr=0.45, snr=0.3)),
    (range(12), Schedule(1250, 6250, 0.003), task.BATCH, task.importance_of(drr=0.45, snr=0.8)),
    (range(24), Schedule(7000, 19000, 0.004), task.BATCH, task.importance_of(drr=0.45, snr=0.8)),
    (range(28), Schedule(500, 4000, 0.0015), task.WIDER_BATCH, task.importance_of(drr=0.45, snr=0.8)),
    (range(28, 74), Schedule(4000, 14000, 0.004), task.FRESH_BATCH, task.importance_of(drr=0.9, snr=0.8)),
)


def _train(run: job.Job, start: archive.Arrays) -> archive.Arrays:
    network = Network(Shape())
    if run.round == 1:
        first_release.load(network, start)
    else:
        for name, stack in network.named_children():
            archive.into_stack(name, stack, start)
    shards, schedule, plan, importance = ROUNDS[run.round - 1]
    fitting, held_out = (Mixer(folders) for folders in run.shards(pieces.write_shard, shards))
    validation = Validation(held_out)
    losses = partial(task.losses, network, fitting, plan, importance)
    fit(network, losses, schedule, run.round, run.checkpoint, validation.report)
    arrays = archive.of_stack("trunk", network.trunk) | archive.of_stack("head", network.head)
    return arrays | calibrate.intervals(network, validation)


if __name__ == "__main__":
    job.main("estimator", __doc__, _train, len(ROUNDS))

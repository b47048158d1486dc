"""Trains the learned estimator: python3 -m lab.train.estimator CORPUS WORK lib/learned/weights.bin

The defaults made the weights that are built in. Run it again after a stop, and it goes on to the same result.
"""

from functools import partial

from lab.train import archive, job
from lab.train.estimator import calibrate, pieces, task
from lab.train.estimator.mixing import Mixer
from lab.train.estimator.model import Network, Shape
from lab.train.estimator.validate import Validation
from lab.train.fit import Schedule, fit

# Batch, length as a share of the first round's cooling, and learning rate.
LATER_ROUNDS = ((task.CLEAR, 1, 0.004), (task.CLEAR, 1.5, 0.003), (task.ROUGH, 0.3, 0.0012))


def _train(run: job.Job) -> archive.Arrays:
    fitting, held_out = (Mixer(shards) for shards in run.shards(pieces.write_shard))
    network = Network(Shape())
    losses, report = partial(task.losses, network, fitting), Validation(held_out).report
    fit(network, partial(losses, task.BROAD), run.schedule, run.seed, run.checkpoint, report)
    for k, (batch, length, rate) in enumerate(LATER_ROUNDS, 1):
        schedule = Schedule(1, round(length * run.schedule.cooling), rate)
        fit(network, partial(losses, batch), schedule, run.seed + k, run.checkpoint.with_suffix(f".{k}.pt"), report)
    arrays = archive.of_stack("trunk", network.trunk) | archive.of_stack("head", network.head)
    return arrays | calibrate.intervals(network, held_out)


if __name__ == "__main__":
    job.main("estimator", __doc__, _train, shards=15, steady=3000, cooling=6000)

"""Trains the learned dereverberator: python3 -m lab.train.dereverb CORPUS WORK lib/dereverb/weights.bin

The defaults made the weights that are built in. Run it again after a stop, and it goes on to the same result.
"""

from lab.train import archive, job
from lab.train.dereverb import scenes
from lab.train.dereverb.model import Network
from lab.train.dereverb.task import Task
from lab.train.fit import fit


def _train(run: job.Job) -> archive.Arrays:
    fitting, held_out = (Task(shards) for shards in run.shards(scenes.write_shard, tunes=0.3))
    network = Network()
    fit(
        network, lambda random: [fitting.loss(network, random)], run.schedule, run.seed, run.checkpoint, held_out.report
    )
    return network.arrays()


if __name__ == "__main__":
    job.main("dereverb", __doc__, _train, shards=9, steady=1000, cooling=2600)

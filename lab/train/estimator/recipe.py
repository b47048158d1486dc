"""Trains on rows of twelve seconds. A long scene takes three rows, and every scene is judged on several stretches."""

from functools import cached_property
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits

from lab.material import store
from lab.material.library import Library
from lab.simulate import processors
from lab.simulate.signals import Random, log_uniform
from lab.train.estimator import loss
from lab.train.estimator.features import BANDS, FRAME_RATE
from lab.train.estimator.mixing import SOUNDS, Mixer, Recipe
from lab.train.estimator.model import FRAMES_PER_STEP, STEPS_PER_BLOCK, Network
from lab.train.estimator.pieces import LONG, Studio
from lab.train.estimator.validate import Validation
from lab.train.trunk import State

# Whole sources, so that validation predicts strangers.
HELD_OUT = (
    *("aalto", "air", "arni", "but", "rostock", "webaudio"),
    *("an4", "emodb", "vctk"),
    *("blanket", "cdda-beds", "esc-animals", "esc-home", "minetest", "tascar"),
    *("redfarn", "sonic-pi-loops", "timgm"),
)
SECONDS = 12
BLOCKS = SECONDS * FRAME_RATE // FRAMES_PER_STEP // STEPS_PER_BLOCK  # of a row
CARRIED = 0.4  # the chance that a row starts with the memory of another scene, which teaches the network to forget

CLEAR = Recipe("speech", (26, 40, 62), coloured=0.4, processed=0.04)
NOISY = Recipe("speech", (-6, 10, 28), neighbours=0.2)
CALL = Recipe("call", coloured=0.4)
# A batch has a scene from each entry.
BATCH = (
    *[(CLEAR,)] * 6,
    *[(NOISY,)] * 6,
    *[(CALL,)] * 4,
    *[(Recipe("close speech", (10, 42, 66), processed=0.04),)] * 2,
    (Recipe("claps"), Recipe("claps"), Recipe("bursts"), Recipe("speech", (20, 35, 50), processed=1)),
    (Recipe("busy"), Recipe("busy"), Recipe("outdoors")),
    (Recipe("steady"), Recipe("steady"), Recipe("sweeps"), Recipe("mix"), Recipe("outdoors"), Recipe("outdoors")),
    (Recipe("music"),),
    (Recipe("long speech"), Recipe("long speech"), Recipe("music")),
)


def _stretches(random: Random, blocks: int) -> list[tuple[int, int, float]]:
    """The first block, the end and the weight of each stretch on which a scene is judged."""
    stretches = [(0, blocks, 0.45), (0, int(random.uniform(0.3, 0.8) * blocks), 0.25)]
    for row in range(0, blocks, BLOCKS):
        length = int(log_uniform(random, 2, 16))
        start = row + int(random.integers(BLOCKS - length))
        stretches += [(row, row + int(random.integers(3, 10)), 0.2), (start, start + length, 0.1)]
    return stretches


class EstimatorRecipe:
    """With `all_data`, what validation hears is fitted on too."""

    def __init__(self, material: Path, all_data: bool = False) -> None:
        self._kinds = store.read(material)
        library = Library(self._kinds, lambda sound: all_data or sound.source not in HELD_OUT)
        self._mixer = Mixer(Studio(library, processors.FITTED + processors.HELD_OUT * all_data))
        self._state: State = []

    def network(self) -> Network:
        return Network()

    def loss(self, network: Network, random: Random) -> tuple[Tensor, float]:
        device = network.first.weight.device
        recipes = [among[random.integers(len(among))] for among in BATCH]
        scenes = [self._mixer.scene(random, r, SECONDS * FRAME_RATE * (3 if r.kind in LONG else 1)) for r in recipes]
        levels = np.concatenate([scene.levels for scene in scenes]).reshape(-1, SECONDS * FRAME_RATE, BANDS)
        carried = torch.from_numpy(random.random((len(levels), 1)) < CARRIED).to(device)
        state = [x.roll(1, 0) * carried for x in self._state]
        evidence, speaking, self._state = network.listen(torch.from_numpy(levels).to(device).transpose(0, 1), state)

        active = np.concatenate([scene.active for scene in scenes]).reshape(-1, FRAMES_PER_STEP).mean(1)
        judged, weights, masks, first = [], [], [], 0
        for scene in scenes:
            blocks = len(scene.levels) // FRAMES_PER_STEP // STEPS_PER_BLOCK
            for start, end, weight in _stretches(random, blocks):
                masks.append(np.zeros(len(levels) * BLOCKS, np.float32))
                masks[-1][first + start : first + end] = 1
                judged.append(scene)
                weights.append(weight)
            first += blocks
        spans = np.stack(masks)
        sounding = torch.from_numpy(spans @ active.reshape(-1, STEPS_PER_BLOCK).sum(1) > 0).to(device)
        said = network.predict(torch.tensordot(torch.from_numpy(spans).to(device), evidence.flatten(0, 1), 1))
        errors = loss.errors(said, loss.truth_of(judged, device), sounding) @ evidence.new_tensor(weights)

        spoken = [np.full(len(s.active) // FRAMES_PER_STEP, SOUNDS[s.sound] == "speech") for s in scenes]
        detection = binary_cross_entropy_with_logits(
            speaking.flatten(), speaking.new_tensor(active * np.concatenate(spoken))
        )
        return errors / len(scenes) + 0.3 * detection, len(levels) * SECONDS

    def _strangers(self) -> Mixer:
        # Some kinds have only one source.
        held_out = {kind: [s for s in sounds if s.source in HELD_OUT] or sounds for kind, sounds in self._kinds.items()}
        return Mixer(Studio(Library(held_out), processors.FITTED + processors.HELD_OUT, plain=True))

    @cached_property
    def validation(self) -> Validation:
        return Validation(self._strangers())

    def validate(self, network: Network) -> dict[str, float]:
        return self.validation.figures(network)

    def calibrate(self, network: Network) -> None:
        # Few scenes lie in the tails that the intervals are fitted to, so this takes more of them.
        Validation(self._strangers(), size=5).calibrate(network)

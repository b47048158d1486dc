"""Trains on pieces of scenes that go by in order, so that memory reaches further back than gradients."""

import zlib
from collections import deque
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from lab.material import store
from lab.material.library import Library
from lab.simulate.signals import Random
from lab.train.dereverb import examples, loss, scenes
from lab.train.dereverb.model import Network, Shaping, StudioNetwork
from lab.train.trunk import State

ROWS, PIECE = 12, 128  # of a batch: streams and frames
STREAMS = 48  # that take turns in the batches
REPLAYED, KEPT = 0.5, 200  # the chance that a scene is one of the last few again, since making one takes time
CARRIED = 0.3  # the chance that a stream's memory goes on into its next scene
DENOISING = 0.6  # of the loss
HELD_OUT_EVERY = 12
VALIDATION_SCENES = 96
SHORT_PIECE, SHORT_SHARE = 4, 0.08  # frames that the studio network hears backwards, in this share of batches


def is_held_out(sound: store.Sound) -> bool:
    """Never one of the few long recordings."""
    return sound.seconds < 600 and zlib.crc32(sound.name.encode()) % HELD_OUT_EVERY == 0


def held_out(kinds: dict[str, list[store.Sound]]) -> Library:
    """A kind with so few sounds that none is held out is there whole."""
    return Library({kind: list(filter(is_held_out, x)) or x for kind, x in kinds.items()})


def _tensors(random: Random, material: Library, task: scenes.Task) -> list[Tensor]:
    (cues, spectra), powers = scenes.example(random, material, task)
    return [torch.from_numpy(x) for x in (cues, np.pad(spectra, ((loss.PAST, loss.NEXT), (0, 0), (0, 0))), powers)]


@dataclass
class _Stream:
    scene: list[Tensor] = field(default_factory=list)
    frame: int = scenes.FRAMES
    state: State = field(default_factory=list)

    def piece(self) -> list[Tensor]:
        self.frame += PIECE
        return [x[self.frame - PIECE : self.frame + len(x) - scenes.FRAMES] for x in self.scene]


def _batch(rows: list[list[Tensor]], network: nn.Module) -> list[Tensor]:
    return [torch.stack(parts, 1).to(next(network.parameters()).device) for parts in zip(*rows, strict=True)]


class LiveRecipe:
    task = scenes.Task(decay=0.25, rehearsed=0.2)

    def __init__(self, material: Path, all_data: bool = False) -> None:
        kinds = store.read(material)
        self._fitted = Library(kinds, lambda sound: all_data or not is_held_out(sound))
        self._held_out = held_out(kinds)
        self._streams = [_Stream() for _ in range(STREAMS)]
        self._recent: deque[list[Tensor]] = deque(maxlen=KEPT)

    def network(self) -> nn.Module:
        return Network()

    def _hear(self, network: nn.Module, cues: Tensor, state: State, random: Random) -> tuple[Shaping, State]:
        heard: tuple[Shaping, State] = network(cues, state)
        return heard

    def _renew(self, stream: _Stream, random: Random) -> None:
        if len(self._recent) < KEPT or random.random() > REPLAYED:
            scene = _tensors(random, self._fitted, self.task)
            self._recent.append(scene)
        else:
            scene = self._recent.popleft()
        # The streams start at different places, so that every batch holds beginnings and ends.
        stream.frame = 0 if stream.scene else PIECE * int(random.integers(scenes.FRAMES // PIECE))
        stream.scene, stream.state = scene, stream.state if random.random() < CARRIED else []

    def loss(self, network: nn.Module, random: Random) -> tuple[Tensor, float]:
        streams = [self._streams[k] for k in random.permutation(STREAMS)[:ROWS]]
        for stream in streams:
            if stream.frame == scenes.FRAMES:
                self._renew(stream, random)
        cues, spectra, powers = _batch([stream.piece() for stream in streams], network)
        blank = [torch.zeros_like(x) for x in next((stream.state for stream in streams if stream.state), [])]
        before = [torch.stack(x) for x in zip(*(stream.state or blank for stream in streams), strict=True)]
        shaping, after = self._hear(network, cues, before, random)
        for row, stream in enumerate(streams):
            stream.state = [x[row] for x in after]
        keeping, denoising = loss.errors(spectra, powers, shaping).mean(1)
        return torch.lerp(keeping, denoising, DENOISING), ROWS * PIECE * examples.HOP

    @cached_property
    def _validation(self) -> list[list[Tensor]]:
        return [_tensors(np.random.default_rng([1, k]), self._held_out, self.task) for k in range(VALIDATION_SCENES)]

    def validate(self, network: nn.Module) -> dict[str, float]:
        errors = []
        for first in range(0, VALIDATION_SCENES, 4):
            cues, spectra, powers = _batch(self._validation[first : first + 4], network)
            errors.append(loss.errors(spectra, powers, network(cues, [])[0]))
        return dict(zip(("keeping", "denoising"), torch.cat(errors, 1).mean(1).tolist(), strict=True))

    def calibrate(self, network: nn.Module) -> None:
        """Its gains are used as they are."""


class StudioRecipe(LiveRecipe):
    task = scenes.Task(decay=0.15, rehearsed=0.5)

    def network(self) -> nn.Module:
        return StudioNetwork()

    def _hear(self, network: nn.Module, cues: Tensor, state: State, random: Random) -> tuple[Shaping, State]:
        """Some pieces are short, so that the same weights serve with little latency."""
        length = SHORT_PIECE if random.random() < SHORT_SHARE else PIECE
        heard: tuple[Shaping, State] = network(cues, state, (length, length))
        return heard

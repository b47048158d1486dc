"""The training loop. Each step has its own seed, so that a run that was stopped goes on to the same weights."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from tools.simulate.signals import Random
from tools.train.features import FRAME_RATE
from tools.train.mixing import Mixer, Scene
from tools.train.model import Network, targets
from tools.train.optimiser import Muon

# A step's scenes: seconds, and the sounds that get that long. Music needs longer to give its room away.
BATCH = (
    (6, ("speech",) * 14 + ("claps", "other", "nothing")),
    (12, ("speech",) * 3 + ("music",) * 4),
    (18, ("speech", "music")),
)
PARTS = 3  # a scene is also judged on its first third and two thirds, which teaches how doubt shrinks
PART_WEIGHTS = torch.tensor([0.15, 0.25, 0.6])
IMPORTANCE = torch.tensor([3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.25, 0.45, 0.3])  # of rooms.FIGURES
WARM_UP = 60  # steps
SAVE_EVERY = 250  # steps


@dataclass(frozen=True)
class Schedule:
    steady: int  # steps at the full learning rate
    cooling: int  # steps over which it then falls to zero
    rate: float = 0.01

    def at(self, step: int) -> float:
        return self.rate * min((step + 1) / WARM_UP, 1, (self.steady + self.cooling - step) / self.cooling)


def stacked(scenes: list[Scene]) -> tuple[Tensor, Tensor, Tensor]:
    """Levels, targets and sounds."""
    levels, figures = np.stack([s.levels for s in scenes]), np.stack([s.figures for s in scenes])
    return torch.from_numpy(levels), targets(torch.from_numpy(figures)), torch.tensor([s.sound for s in scenes])


def _loss(network: Network, scenes: list[Scene]) -> Tensor:
    levels, truth, sounds = stacked(scenes)
    values, spreads, logits = network.judge(network.evidence(levels, PARTS).cumsum(1))
    errors = (values - truth[:, None]).abs()
    # Half way between plain error and the Laplace likelihood, which would give up on the hard scenes.
    accuracy = errors * torch.exp(-0.5 * spreads.detach().clamp(min=-3.2))
    honesty = (errors.detach() + 0.004) * torch.exp(-spreads) + spreads
    figures = ((accuracy + 0.08 * honesty) * IMPORTANCE).sum(2) * (sounds > 0)[:, None]
    naming = torch.nn.functional.cross_entropy(logits.mT, sounds[:, None].expand(-1, PARTS), reduction="none")
    return ((figures + 0.25 * naming) * PART_WEIGHTS).sum()


def _gradients(network: Network, mixer: Mixer, random: Random) -> None:
    network.zero_grad(set_to_none=True)
    count = sum(len(sounds) for _, sounds in BATCH)
    for seconds, sounds in BATCH:
        scenes = [mixer.scene(random, sound, seconds * FRAME_RATE) for sound in sounds]
        torch.autograd.backward(_loss(network, scenes) / count)
    torch.nn.utils.clip_grad_norm_(network.parameters(), 3, error_if_nonfinite=True)


def fit(
    network: Network, mixer: Mixer, schedule: Schedule, seed: int, checkpoint: Path, report: Callable[[Network], str]
) -> None:
    """Trains `network`, from `checkpoint` if that exists."""
    hidden = {name: p for name, p in network.named_parameters() if p.dim() > 1 and p is not network.head[-1].weights}
    optimiser = Muon(list(hidden.values()), [p for name, p in network.named_parameters() if name not in hidden])
    done = 0
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        network.load_state_dict(saved["network"])
        optimiser.restore(saved["optimiser"])
        done = len(saved["rates"])
        if saved["rates"] != [schedule.at(step) for step in range(done)]:
            raise ValueError(f"{checkpoint} was trained on another schedule; remove it to start again")
    total = schedule.steady + schedule.cooling
    while done < total:
        _gradients(network, mixer, np.random.default_rng([seed, 2, done]))
        optimiser.step(schedule.at(done))
        done += 1
        if done % SAVE_EVERY == 0 or done == total:
            unfinished = checkpoint.with_suffix(".part")
            rates = [schedule.at(step) for step in range(done)]
            torch.save({"network": network.state_dict(), "optimiser": optimiser.state(), "rates": rates}, unfinished)
            unfinished.rename(checkpoint)
            logging.info("step %d of %d%s", done, total, report(network) if done % 1000 == 0 or done == total else "")

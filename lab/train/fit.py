"""The training loop. Each step has its own seed, so that a run that was stopped goes on to the same weights."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from lab.simulate.signals import Random
from lab.train.optimiser import Muon

WARM_UP = 60  # steps
SAVE_EVERY = 250  # steps


@dataclass(frozen=True)
class Schedule:
    steady: int  # steps at the full learning rate
    cooling: int  # steps over which it then falls to zero
    rate: float = 0.01
    left: int = 0  # steps of the cooling that are not taken, when the next round goes on with it

    def at(self, step: int) -> float:
        return self.rate * min((step + 1) / WARM_UP, 1, (self.steady + self.cooling - step) / self.cooling)


def fit(
    network: nn.Module,
    losses: Callable[[Random], Iterable[Tensor]],
    schedule: Schedule,
    seed: int,
    checkpoint: Path,
    report: Callable[[nn.Module], str],
) -> None:
    """Trains `network` on the sum of `losses`, from `checkpoint` if that exists. Its last layer is `head[-1]`."""
    torch.set_flush_denormal(True)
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
    total = schedule.steady + schedule.cooling - schedule.left
    while done < total:
        network.zero_grad(set_to_none=True)
        for loss in losses(np.random.default_rng([seed, 2, done])):
            loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 3, error_if_nonfinite=True)
        optimiser.step(schedule.at(done))
        done += 1
        if done % SAVE_EVERY == 0 or done == total:
            unfinished = checkpoint.with_suffix(".part")
            rates = [schedule.at(step) for step in range(done)]
            torch.save({"network": network.state_dict(), "optimiser": optimiser.state(), "rates": rates}, unfinished)
            unfinished.rename(checkpoint)
            logging.info("step %d of %d%s", done, total, report(network) if done % 1000 == 0 or done == total else "")

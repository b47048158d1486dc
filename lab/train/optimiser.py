"""Muon (Jordan and others, 2024): momentum whose matrices are made orthogonal before each step.

On one core it reaches a given loss far sooner than Adam, which here takes only the biases and the last layer.
"""

from typing import Any

import torch
from torch import Tensor

MOMENTUM = 0.93
WEIGHT_DECAY = 0.04
ADAM_SHARE = 0.25  # of the learning rate


def _orthogonal(matrix: Tensor) -> Tensor:
    """Newton-Schulz steps, with the published coefficients, that bring every singular value near one."""
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    x = matrix / (matrix.norm() + 1e-9)
    for _ in range(4):
        gram = x @ x.T
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    return x


class Muon:
    def __init__(self, matrices: list[Tensor], others: list[Tensor]) -> None:
        self.matrices = matrices
        self.momenta = [torch.zeros_like(matrix) for matrix in matrices]
        self.adam = torch.optim.Adam(others, betas=(0.9, 0.98))

    def step(self, rate: float) -> None:
        self.adam.param_groups[0]["lr"] = rate * ADAM_SHARE
        self.adam.step()
        with torch.no_grad():
            for matrix, momentum in zip(self.matrices, self.momenta, strict=True):
                assert matrix.grad is not None
                momentum.mul_(MOMENTUM).add_(matrix.grad)
                direction = _orthogonal((matrix.grad + MOMENTUM * momentum).flatten(1))
                matrix.mul_(1 - rate * WEIGHT_DECAY).sub_(direction.reshape(matrix.shape), alpha=rate)

    def state(self) -> dict[str, Any]:
        return {"momenta": self.momenta, "adam": self.adam.state_dict()}

    def restore(self, state: dict[str, Any]) -> None:
        self.momenta = state["momenta"]
        self.adam.load_state_dict(state["adam"])

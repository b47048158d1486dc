"""Starts the network from the weights of the first release, which had fewer layers and outputs."""

import torch

from lab.train import archive
from lab.train.estimator.model import TARGETS, Network
from lab.train.layers import Layer

FIRST_FIGURES, FIRST_SOUNDS = 10, 5


def _fill(layer: Layer, arrays: archive.Arrays, name: str, outputs: list[int], of: list[int] | None = None) -> None:
    """Gives `outputs` of `layer` the weights of the stored layer's outputs, or of those in `of`."""
    bias = torch.tensor(arrays[f"{name}.bias"])
    weights = torch.tensor(arrays[f"{name}.weights"]).view(*layer.weights.shape[1:], len(bias)).permute(2, 0, 1)
    rows = of or list(range(len(outputs)))
    layer.weights[outputs], layer.bias[outputs] = weights[rows], bias[rows]


@torch.no_grad()
def load(network: Network, arrays: archive.Arrays) -> None:
    for name, stack in network.named_children():
        *kept, added, last = stack
        for k, layer in enumerate(kept):
            _fill(layer, arrays, f"{name}.{k}", list(range(len(layer.bias))))
        for parameter in (*added.parameters(), *last.parameters()):
            parameter.mul_(0.05)
    _fill(network.trunk[-1], arrays, f"trunk.{len(network.trunk) - 2}", list(range(len(network.trunk[-1].bias) - 1)))
    head, stored = network.head[-1], f"head.{len(network.head) - 2}"
    figures, sounds = range(FIRST_FIGURES), range(FIRST_SOUNDS)
    _fill(head, arrays, stored, [*figures, *(TARGETS + k for k in figures), *(2 * TARGETS + k for k in sounds)])
    # Both margins start at about twice the expected error of `rt60`.
    _fill(head, arrays, stored, [-3, -2], of=[FIRST_FIGURES] * 2)
    head.bias[-3:-1] += 0.7

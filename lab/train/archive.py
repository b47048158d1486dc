"""Writes the format of lib/network/archive.h."""

import struct

import numpy as np
from torch import Tensor, nn

MAGIC = b"RT60NET\n"
VERSION = 1
Arrays = dict[str, np.ndarray]


def encode(arrays: Arrays) -> bytes:
    parts = [MAGIC, struct.pack("<I", VERSION)]
    for name, values in arrays.items():
        parts += [struct.pack("<I", len(name.encode())), name.encode()]
        parts += [struct.pack("<I", values.size), values.astype("<f4").tobytes()]
    return b"".join(parts)


def layer(
    name: str,
    weights: Tensor,
    bias: Tensor,
    positions: int,
    stride: int = 0,
    rectified: bool = False,
    residual: bool = False,
) -> Arrays:
    """What lib/network/layer.h reads. `weights` are outputs by inputs. With no `stride`, patches lie end to end."""
    outputs, inputs = weights.shape
    return {
        f"{name}.shape": np.array([inputs, outputs, positions, stride or inputs, rectified, residual]),
        f"{name}.weights": weights.detach().cpu().numpy().T,
        f"{name}.bias": bias.detach().cpu().numpy(),
    }


def linear(
    name: str, module: nn.Linear, positions: int, stride: int = 0, rectified: bool = False, residual: bool = False
) -> Arrays:
    return layer(name, module.weight, module.bias, positions, stride, rectified, residual)

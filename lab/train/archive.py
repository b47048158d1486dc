"""Writes and reads the format of lib/network/archive.h."""

import struct

import numpy as np
from torch import nn

MAGIC = b"RT60NET\n"
VERSION = 1
Arrays = dict[str, np.ndarray]


def encode(arrays: Arrays) -> bytes:
    parts = [MAGIC, struct.pack("<I", VERSION)]
    for name, values in arrays.items():
        parts += [struct.pack("<I", len(name.encode())), name.encode()]
        parts += [struct.pack("<I", values.size), values.astype("<f4").tobytes()]
    return b"".join(parts)


def decode(data: bytes) -> Arrays:
    """The arrays, flat."""
    header = encode({})
    if not data.startswith(header):
        raise ValueError(f"not the weights of a network, version {VERSION}")
    arrays, at = {}, len(header)
    while at < len(data):
        (length,) = struct.unpack_from("<I", data, at)
        name, count = struct.unpack_from(f"<{length}sI", data, at + 4)
        arrays[name.decode()] = np.frombuffer(data, "<f4", count, at + length + 8)
        at += length + 8 + 4 * count
    return arrays


def of_stack(name: str, stack: nn.Sequential) -> Arrays:
    """The arrays that lib/network's read_stack wants of a sequence of layers.Layer."""
    arrays = {}
    for k, layer in enumerate(stack):
        arrays[f"{name}.{k}.shape"] = np.array(layer.shape)
        arrays[f"{name}.{k}.weights"] = layer.weights.detach().numpy().transpose(1, 2, 0)
        arrays[f"{name}.{k}.bias"] = layer.bias.detach().numpy()
    return arrays


def into_stack(name: str, stack: nn.Sequential, arrays: Arrays) -> None:
    """Undoes `of_stack`."""
    for k, layer in enumerate(stack):
        if tuple(arrays[f"{name}.{k}.shape"]) != layer.shape:
            raise ValueError(f"the stored layer {name}.{k} has another shape")
        weights = layer.weights.detach().numpy().transpose(1, 2, 0)
        weights[...] = arrays[f"{name}.{k}.weights"].reshape(weights.shape)
        layer.bias.detach().numpy()[...] = arrays[f"{name}.{k}.bias"]

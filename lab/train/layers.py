"""The layer of lib/network, for training. Signals are (batch, steps, values)."""

import ctypes
from functools import cache
from typing import Any

import torch
from torch import Tensor, nn

from lab.product import BUILD


@cache
def _library() -> ctypes.CDLL:
    path = BUILD / "lab/train/librt60-convolution.so"
    if not path.exists():
        raise FileNotFoundError(f"{path} is missing: build the project first")
    return ctypes.CDLL(str(path))


def _call(name: str, shape: tuple[int, ...], x: Tensor, *tensors: Tensor | None) -> None:
    pointers = [ctypes.c_void_p(None if tensor is None else tensor.data_ptr()) for tensor in (x, *tensors)]
    getattr(_library(), name)((ctypes.c_size_t * len(shape))(*shape), *map(ctypes.c_size_t, x.shape[:2]), *pointers)


class _Convolution(torch.autograd.Function):
    """By convolution.cpp. Every tensor is contiguous float32."""

    @staticmethod
    def forward(context: Any, x: Tensor, weights: Tensor, bias: Tensor, shape: tuple[int, ...]) -> Tensor:
        y = x.new_empty(*x.shape[:2], shape[1] * shape[2])
        active = torch.empty_like(y, dtype=torch.bool)
        _call("rt60_layer_forward", shape, x, weights, bias, y, active)
        context.save_for_backward(x, weights, bias, active)
        context.shape = shape
        return y

    @staticmethod
    def backward(context: Any, of_y: Tensor) -> tuple[Tensor | None, Tensor, Tensor, None]:
        x, weights, bias, active = context.saved_tensors
        of_x = torch.empty_like(x) if context.needs_input_grad[0] else None
        of_weights, of_bias = torch.empty_like(weights), torch.empty_like(bias)
        _call("rt60_layer_backward", context.shape, x, weights, active, of_y.contiguous(), of_weights, of_bias, of_x)
        return of_x, of_weights, of_bias, None


class Layer(nn.Module):
    """See Shape in lib/network/shape.h. `stride` equals `inputs` unless given."""

    def __init__(
        self,
        inputs: int,
        outputs: int,
        *,
        positions: int = 1,
        stride: int = 0,
        taps: int = 1,
        dilation: int = 1,
        rectified: bool = True,
        residual: bool = False,
    ) -> None:
        super().__init__()
        self.shape = (inputs, outputs, positions, stride or inputs, taps, dilation, rectified, residual)
        bound = (taps * inputs) ** -0.5
        self.weights = nn.Parameter(torch.empty(outputs, taps, inputs).uniform_(-bound, bound))
        self.bias = nn.Parameter(torch.empty(outputs).uniform_(-bound, bound))

    def forward(self, x: Tensor) -> Tensor:
        inputs, _, positions, stride, *_ = self.shape
        if x.shape[-1] != (positions - 1) * stride + inputs or x.dtype != torch.float32:
            raise ValueError(f"a layer of shape {self.shape} cannot take {x.dtype} of shape {tuple(x.shape)}")
        signals = x.reshape(-1, *x.shape[-2:]).contiguous()
        y = _Convolution.apply(signals, self.weights.permute(1, 2, 0).contiguous(), self.bias, self.shape)
        return y.view(*x.shape[:-1], -1)

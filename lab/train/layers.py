"""The layer of lib/network, for training. Signals are (batch, steps, values)."""

import torch
from torch import Tensor, nn


class Layer(nn.Module):
    """See Shape in lib/network/layer.h. `stride` divides `inputs`, and equals it unless given."""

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
        _, outputs, positions, stride, taps, dilation, rectified, residual = self.shape
        if taps == positions == 1:
            y = nn.functional.linear(x, self.weights[:, 0], self.bias)
            y = y.relu() if rectified else y
        else:
            # As an image of steps by positions with its channels last, which is the layout that convolves quickest.
            image = nn.functional.pad(x, (0, 0, (taps - 1) * dilation, 0)).unflatten(2, (-1, stride))
            kernel = self.weights.view(outputs, taps, -1, stride)
            y = torch.conv2d(image.permute(0, 3, 1, 2), kernel.permute(0, 3, 1, 2), self.bias, dilation=(dilation, 1))
            y = (y.relu_() if rectified else y).permute(0, 2, 3, 1).flatten(2)
        return x + y if residual else y

"""The training loop, and the simulated rooms that it learns from."""

import numpy as np
import pytest
import torch

from lab.simulate import rooms
from lab.simulate.signals import RATE
from lab.train import archive, fit, job
from lab.train.layers import Layer
from lab.truth import acoustics


def trained(checkpoint, stop_at=None, left=0):
    """A small network that learns to add the last two steps; and its last loss."""
    torch.manual_seed(1)
    network = torch.nn.Module()
    network.head = torch.nn.Sequential(Layer(2, 16, taps=2), Layer(16, 2, rectified=False))
    seen = []

    def losses(random):
        if len(seen) == stop_at:
            raise KeyboardInterrupt
        x = torch.from_numpy(random.standard_normal((4, 20, 2), np.float32))
        seen.append((network.head(x)[:, 1:] - x[:, 1:] - x[:, :-1]).square().mean())
        return seen[-1:]

    fit.fit(network, losses, fit.Schedule(200, 200, rate=0.03, left=left), 1, checkpoint, lambda _: "")
    return network.state_dict(), float(seen[-1])


def test_a_run_that_was_stopped_ends_with_the_same_weights(tmp_path):
    whole, loss = trained(tmp_path / "whole.pt")
    assert loss < 0.02  # of a variance of 2
    with pytest.raises(KeyboardInterrupt):
        trained(tmp_path / "stopped.pt", stop_at=fit.SAVE_EVERY + 30)
    resumed, _ = trained(tmp_path / "stopped.pt", stop_at=400 - fit.SAVE_EVERY + 1)
    assert all(torch.equal(whole[name], resumed[name]) for name in whole)


def test_a_run_that_leaves_some_cooling_ends_where_the_whole_run_passes(tmp_path):
    early, _ = trained(tmp_path / "early.pt", left=400 - fit.SAVE_EVERY)
    with pytest.raises(KeyboardInterrupt):
        trained(tmp_path / "whole.pt", stop_at=fit.SAVE_EVERY + 30)
    passed = torch.load(tmp_path / "whole.pt")["network"]
    assert all(torch.equal(early[name], passed[name]) for name in early)


def test_weights_go_through_only_the_rounds_that_they_lack(tmp_path):
    weights = tmp_path / "weights.bin"
    weights.write_bytes(archive.encode({"digits": np.array([9])}))
    for last in (2, 1, 3):
        job.run_rounds(lambda run, start: {"digits": 10 * start["digits"] + run.round}, None, tmp_path, weights, last)
    assert archive.decode(weights.read_bytes())["digits"] == [9123]


@pytest.mark.parametrize("rt60", [0.3, 1, 3])
def test_the_labels_of_simulated_rooms_are_the_benchmarks_truth(rt60):
    h = rooms.statistical(np.random.default_rng(1), rt60)
    ours, theirs = rooms.figures(h), acoustics.parameters(np.pad(h, (0, RATE)) + 1e-9, RATE)
    assert ours["rt60"] == pytest.approx(theirs["rt60"], rel=0.03)
    assert ours["rt60"] == pytest.approx(rt60, rel=0.3)
    assert ours["sti"] == pytest.approx(acoustics.sti(h, RATE), abs=0.003)


@pytest.mark.parametrize(
    "shape",
    [
        {"inputs": 7, "outputs": 33, "rectified": False},
        {"inputs": 32, "outputs": 32, "positions": 8, "taps": 3, "dilation": 4, "residual": True},
        {"inputs": 10, "outputs": 8, "positions": 5, "stride": 4, "taps": 2},
    ],
)
def test_a_layer_and_its_gradients_are_those_of_pytorchs_convolution(shape):
    torch.manual_seed(1)
    layer = Layer(**shape)
    inputs, _, positions, stride, taps, dilation, rectified, residual = layer.shape
    x = torch.randn(3, 41, (positions - 1) * stride + inputs, requires_grad=True)
    image = torch.nn.functional.pad(x, (0, 0, (taps - 1) * dilation, 0))[:, None]
    expected = torch.conv2d(image, layer.weights[:, None], layer.bias, (1, stride), dilation=(dilation, 1))
    expected = (expected.relu() if rectified else expected).permute(0, 2, 3, 1).flatten(2) + (x if residual else 0)
    got, direction = layer(x), torch.randn_like(expected)
    assert torch.allclose(got, expected, atol=1e-4)
    ours, theirs = (torch.autograd.grad(y, [x, layer.weights, layer.bias], direction) for y in (got, expected))
    assert all(torch.allclose(a, b, atol=1e-3) for a, b in zip(ours, theirs, strict=True))

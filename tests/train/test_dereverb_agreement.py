"""The element computes what the training code does, from any weights."""

import subprocess

import numpy as np
import pytest
import torch
from scipy import signal

from lab import product
from lab.simulate.demo import SAMPLE_RATE, recording
from lab.train import archive, run
from lab.train.dereverb import examples, loss
from lab.train.dereverb.model import Network, StudioNetwork
from tests.support.programs import COMMAND


def random_network(kind=Network):
    torch.manual_seed(1)
    network = kind().requires_grad_(False)
    for name, head in network.named_children():
        if name.startswith("head"):
            head.weight.normal_(0, 0.1)
    network.trunk.places.normal_(0, 0.1)
    return network


@pytest.fixture
def try_out(tmp_path, monkeypatch):
    monkeypatch.setitem(product.ENVIRONMENT, "RT60_LAB_WEIGHTS", str(tmp_path))
    return lambda arrays, name="live": (tmp_path / f"{name}.bin").write_bytes(archive.encode(arrays))


def expected(network, x, rate, denoise):
    """WPE's prediction is known to the training code only in the single bins."""
    heard = examples.stft(x[None], rate)
    cues, spectra = (torch.from_numpy(values)[:, None] for values in examples.of_spectra(heard.repeat(3, 0)))
    shaping = network(cues, [])[0]
    noisy, clean = ((shaping.keeping + k * shaping.denoising)[:, 0].exp().clamp(min=10**-1.5) for k in (0, 1.5))
    gains = (noisy ** (1 - denoise) * clean**denoise).numpy()
    real, imaginary = loss.filtered(torch.nn.functional.pad(spectra, (0, 0, 0, 0, 0, 0, loss.PAST, loss.NEXT)), shaping)
    shaped, singles = heard[0].copy(), slice(examples.SINGLE_BINS)
    drift = shaped[:, singles] - (spectra[:, 0, 0] + 1j * spectra[:, 0, 1]).numpy()
    shaped[:, singles] = (real + 1j * imaginary)[:, 0].numpy()
    shaped *= gains[:, np.searchsorted(examples.edges()[1:-1], np.arange(shaped.shape[1]), "right")]
    shaped[:, singles] += gains[:, :1] * 0.01**denoise * drift
    hop = shaped.shape[1] - 1
    frames = np.fft.irfft(shaped) * 2 * hop * np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop))
    return (frames[:-1, hop:] + frames[1:, :hop]).ravel()


@pytest.mark.parametrize("studio", [False, True])
@pytest.mark.parametrize(("rate", "denoise", "with_wpe"), [(16000, 0, True), (48000, 1, False), (8000, 0.5, False)])
def test_the_element_shapes_sound_as_the_network_says(try_out, rate, denoise, with_wpe, studio):
    x = signal.resample_poly(recording(0.8, seed=1)[0][: 5 * SAMPLE_RATE], rate, SAMPLE_RATE)
    x = (x + x.std() * (0.5 + 0.1 * np.random.default_rng(1).standard_normal(len(x)))).astype(np.float32)
    network = random_network(StudioNetwork if studio else Network)
    network.head_gains.bias[: network.group] -= 0 if with_wpe else 30
    try_out(network.arrays(), "studio" if studio else "live")
    # The element hears silence after the end, and the training code nothing. Two whole pieces come before that.
    wanted = expected(network, x, rate, denoise)[: 3 * rate if studio else None]
    element = f"rt60dereverb denoise={denoise} method={'studio' if studio else 'auto'}"
    error = product.through(element, x, rate)[: len(wanted), 0] - wanted
    if with_wpe:
        error = signal.sosfilt(signal.butter(12, 1500, fs=rate, output="sos"), error)
    assert error.std() < 0.002 * wanted.std()
    assert (x[: len(wanted)] - wanted).std() > 0.2 * wanted.std()


def test_the_studio_network_starts_as_the_live_one_that_it_grows_from(tmp_path):
    run.save(tmp_path, random_network(), run.Progress())
    live, studio, cues = Network(), StudioNetwork(), torch.randn(200, 2, examples.BANDS, examples.CUES)
    run.load(tmp_path, live)
    with pytest.raises(RuntimeError, match="Missing key"):
        run.load(tmp_path, studio)
    run.load(tmp_path, studio, may_grow=True)
    spectra = torch.randn(loss.PAST + 200 + loss.NEXT, 2, examples.ROWS, examples.SINGLE_BINS)
    first, second = (network(cues, [])[0] for network in (live, studio))
    torch.testing.assert_close(second.keeping + second.denoising, first.keeping + first.denoising)
    torch.testing.assert_close(loss.filtered(spectra, second), loss.filtered(spectra, first))


def test_the_studio_network_hears_to_the_end_of_its_piece_in_its_own_row():
    network, cues = random_network(StudioNetwork), torch.randn(20, 2, examples.BANDS, examples.CUES)
    other = cues.clone()
    other[10, 1] += 1
    moved = (network(other, [], (6, 4))[0].keeping - network(cues, [], (6, 4))[0].keeping).abs().amax(2) > 1e-5
    assert not moved[:, 0].any()
    assert moved[:11, 1].tolist() == 8 * [False] + 3 * [True]  # The piece before hears frames 4 to 9.


@pytest.mark.parametrize(
    ("name", "other", "said"),
    [
        ("trunk.0.memory", "trunk.2.before.0", "form of an LSTM"),
        ("trunk.1.after.0", "trunk.1.after.1", "does not fit the one before it"),
        ("trunk.1.memory", "trunk.0.memory", "do not fit together"),
        ("trunk.embed", "trunk.1.after.1", "do not fit together"),
        ("gains", "filter", "outputs of another form"),
    ],
)
def test_a_network_with_a_layer_out_of_place_is_refused(try_out, talk, tmp_path, name, other, said):
    arrays = random_network().arrays()
    try_out(arrays | {f"{name}.{part}": arrays[f"{other}.{part}"] for part in ("shape", "weights", "bias")})
    words = [COMMAND, "dereverb", "--one-pass", talk, tmp_path / "dry.wav"]
    done = subprocess.run(words, env=product.ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 1
    assert said in done.stderr


def denoiser(nepers):
    """A network that does nothing but take this much off every band when it denoises."""
    network = Network().requires_grad_(False)
    network.head_presence.bias.fill_(-30)
    network.head_gains.bias.fill_(np.log(np.expm1(nepers) + 1e-13))
    return network


@pytest.mark.parametrize("denoise", [0.5, 1])
@pytest.mark.parametrize(("asked", "given"), [(6, 9), (18, 27), (22, 30), (80, 30)])
def test_noise_loses_half_as_much_again_as_the_network_asks_and_30_db_at_most(try_out, asked, given, denoise):
    try_out(denoiser(asked * np.log(10) / 20).arrays())
    x = (0.1 * np.sin(np.arange(32000))).astype(np.float32)
    y = product.through(f"rt60dereverb denoise={denoise}", x, 16000)[4000:28000, 0]
    assert 20 * np.log10(x.std() / y.std()) == pytest.approx(denoise * given, abs=0.1)


def test_denoising_takes_an_offset_out_even_if_the_network_lets_everything_pass(try_out):
    try_out(denoiser(0).arrays())
    x = (0.1 + 0.05 * np.sin(np.arange(32000))).astype(np.float32)
    kept, denoised = (product.through(f"rt60dereverb denoise={share}", x, 16000)[4000:28000, 0] for share in (0, 1))
    assert kept.mean() == pytest.approx(0.1, rel=0.01)
    assert abs(denoised.mean()) < 0.002
    assert denoised.std() == pytest.approx(x.std(), rel=0.01)

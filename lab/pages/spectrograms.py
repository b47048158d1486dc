"""Draws recorded speech at 48 kHz, in a simulated room and noise, before and after `rt60dereverb`.

Needs matplotlib, and the spoken channel names of Debian's alsa-utils.
"""

import argparse
from pathlib import Path

import numpy as np
import soundfile
from matplotlib import pyplot
from scipy import signal

from lab import product

RATE = 48000
RT60 = 0.7  # seconds, at low frequencies
SNR = 20  # dB
START, END = 6, 11  # seconds
ELEMENTS = ("rt60dereverb", "rt60dereverb denoise=1")


def _recording(dry: np.ndarray) -> np.ndarray:
    """In a room whose treble dies sooner, over rumble and hiss."""
    random = np.random.default_rng(1)
    time = np.arange(RATE) / RATE
    tail = random.standard_normal(RATE) * (time > 0.004)
    bass = signal.sosfiltfilt(signal.butter(1, 5000, fs=RATE, output="sos"), tail)
    response = bass * 10 ** (-3 * time / RT60) + (tail - bass) * 10 ** (-6 * time / RT60)
    response[0] = np.linalg.norm(response) / 2
    wet = signal.oaconvolve(dry, response)[: len(dry)]
    noise = signal.lfilter([1, -0.9], [1, -0.99], random.standard_normal(len(wet)))
    return np.asarray(0.05 * (wet / wet.std() + noise / noise.std() * 10 ** (-SNR / 20)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", help="file to write")
    parser.add_argument("--sounds", type=Path, default=Path("/usr/share/sounds/alsa"), help="folder of the speech")
    args = parser.parse_args()
    paths = sorted(args.sounds.glob("*_*.wav"))
    if not paths:
        parser.error(f"no speech in {args.sounds}: install the Debian package alsa-utils")
    wet = _recording(np.concatenate([soundfile.read(path)[0] for path in paths]))
    sounds = {"Before": wet} | {line: product.through(line, wet, RATE)[:, 0] for line in ELEMENTS}
    figure, panels = pyplot.subplots(len(sounds), sharex=True, figsize=(8, 6.6), layout="constrained")
    for panel, (title, x) in zip(panels, sounds.items(), strict=True):
        hertz, seconds, spectra = signal.stft(
            x[START * RATE : END * RATE] / wet.std(), RATE, nperseg=1024, noverlap=768
        )
        levels = 20 * np.log10(np.abs(spectra) + 1e-9)
        image = panel.pcolormesh(START + seconds, hertz / 1000, levels, vmin=-75, vmax=-5, cmap="magma")
        panel.set_yscale("function", functions=(lambda f: np.arcsinh(f / 2), lambda y: 2 * np.sinh(y)))
        panel.set(title=title, ylabel="kHz", ylim=(0, 24), yticks=[0, 1, 2, 4, 8, 16, 24])
    panels[-1].set(xlabel="Seconds")
    figure.colorbar(image, ax=panels, label="dB")
    figure.savefig(args.picture, dpi=100)


if __name__ == "__main__":
    main()

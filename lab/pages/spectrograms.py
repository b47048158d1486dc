"""Draws speech in a simulated room of 0.9 s before and after `rt60dereverb`. Needs matplotlib."""

import argparse

import numpy as np
from matplotlib import pyplot
from scipy import signal

from lab import product
from lab.simulate.demo import SAMPLE_RATE, recording

START, END = 18, 23  # seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", help="file to write")
    picture = parser.parse_args().picture
    wet = recording(0.9, seed=1)[0]
    sounds = {"Before": wet, "After rt60dereverb": product.through("rt60dereverb", wet, SAMPLE_RATE)[:, 0]}
    figure, panels = pyplot.subplots(2, sharex=True, figsize=(8, 4.6), layout="constrained")
    for panel, (title, x) in zip(panels, sounds.items(), strict=True):
        spectra = signal.stft(x[START * SAMPLE_RATE : END * SAMPLE_RATE] / wet.std(), nperseg=512, noverlap=416)[2]
        levels = 20 * np.log10(np.abs(spectra[:161]) + 1e-9)
        image = panel.imshow(
            levels, origin="lower", aspect="auto", extent=(START, END, 0, 5), vmin=-60, vmax=0, cmap="magma"
        )
        panel.set(title=title, ylabel="kHz")
    panels[-1].set(xlabel="Seconds")
    figure.colorbar(image, ax=panels, label="dB")
    figure.savefig(picture, dpi=100)


if __name__ == "__main__":
    main()

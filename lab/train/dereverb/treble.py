"""How near `rt60dereverb denoise=1` comes to the reference above 8 kHz, where no judge listens.

The scenes are the training recipe's, of talk in a room at 48 kHz, made from the sounds that it holds out.
"""

import argparse
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

import numpy as np

from lab import product
from lab.material import store
from lab.material.library import Library
from lab.simulate.signals import FULL_RATE
from lab.train.dereverb import examples, recipe, scenes

TREBLE = 256  # the bin of 8 kHz


def _with_treble(material: Library) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """What is heard and its reference, of which at least a ten-thousandth lies above 9 kHz."""
    for k in count():
        sounds, _, rate = scenes.scene(np.random.default_rng([5, k]), material, recipe.LiveRecipe.task.decay)
        if rate == FULL_RATE and not np.allclose(sounds[0], sounds[1]):
            heard, _, reference = sounds / (2 * np.abs(sounds[0]).max())
            powers = np.square(np.abs(examples.stft(reference[None], rate)[0])).sum(0)
            if powers[TREBLE * 9 // 8 :].sum() > 1e-4 * powers.sum():
                yield heard, reference


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("material", type=Path)
    parser.add_argument("--scenes", type=int, default=40)
    args = parser.parse_args()
    ratios = []
    for heard, reference in islice(_with_treble(recipe.held_out(store.read(args.material))), args.scenes):
        output = product.through("rt60dereverb denoise=1", heard, FULL_RATE)[:, 0]
        spectra = np.abs(examples.stft(np.stack([heard, output, reference]), FULL_RATE))[..., TREBLE:]
        ratios.append(np.square(spectra[2]).sum() / np.square(spectra[:2] - spectra[2]).sum((1, 2)))
    before, after = np.median(10 * np.log10(ratios), 0)
    print(f"the reference's magnitudes over their error, a median: {before:.1f} dB before, {after:.1f} dB after")


if __name__ == "__main__":
    main()

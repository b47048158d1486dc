"""Draws docs/report.png: the report on a sweep in a simulated classroom, before and after some panels went up.

python3 -m lab.pages.report_picture COMMAND    COMMAND is the path of the rt60 program.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from lab.simulate import rooms, stimuli
from lab.simulate.demo import SAMPLE_RATE


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        for name, rt60 in (("before.wav", 1.1), ("after.wav", 0.75)):
            random = np.random.default_rng(2)
            response, sweep = rooms.statistical(random, rt60, 0), stimuli.sweep(10, SAMPLE_RATE)
            soundfile.write(f"{folder}/{name}", stimuli.recorded(random, sweep, response, SAMPLE_RATE, 45), SAMPLE_RATE)
        call = ["report", f"{folder}/after.wav", "--before", f"{folder}/before.wav", "--title", "A simulated classroom"]
        picture = Path(__file__).parents[2] / "docs/report.png"
        subprocess.run([sys.argv[1], *call, "--use", "classroom", "--volume", "190", "-fo", picture], check=True)


if __name__ == "__main__":
    main()

"""Draws docs/report.png: the report on recorded speech in a simulated room.

python3 -m lab.pages.report_picture COMMAND    COMMAND is the path of the rt60 program.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import soundfile

from lab.simulate.demo import SAMPLE_RATE, recording

RT60 = 0.85


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.NamedTemporaryFile(suffix=".flac") as file:
        soundfile.write(file.name, recording(RT60, seed=2)[0], SAMPLE_RATE)
        picture = Path(__file__).parents[2] / "docs/report.png"
        title = f"Speech in a simulated room of {RT60} s"
        subprocess.run([sys.argv[1], "report", file.name, "--title", title, "--force", "-o", picture], check=True)


if __name__ == "__main__":
    main()

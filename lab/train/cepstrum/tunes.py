"""Render MIDI files as dry music: as written ("sequenced"), or as players would play them ("ensemble")."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import mido
import numpy as np
import soundfile

from lab.simulate.music import midi_file
from lab.simulate.signals import RATE

SECONDS = 65
SOUND_FONT = Path("/usr/share/sounds/sf2/FluidR3_GM.sf2")
DRUM_CHANNEL = 9
# General MIDI programs: bowed strings, brass, reeds and flutes.
PLAYERS = (40, 41, 42, 43, 48, 56, 57, 58, 60, 68, 69, 70, 71, 73)
BEND_PER_CENT = 8192 / 200
Event = tuple[float, mido.Message]  # seconds, message


def read(path: Path) -> list[Event]:
    """The notes and programs of the first SECONDS. Controllers are left out, since some of them add reverberation."""
    events: list[Event] = []
    now = 0.0
    for message in mido.MidiFile(path, clip=True):
        now += message.time
        if now > SECONDS:
            break
        if message.type in ("note_on", "note_off", "program_change"):
            events.append((now, message))
    return events


def loosen(events: list[Event], random: np.random.Generator) -> list[Event]:
    """Wind and strings instead of the written sounds, no drums, and timing and pitch that wander."""
    timing, cents = random.uniform(0.008, 0.025), random.uniform(4, 12)
    notes = [(at, m) for at, m in events if m.type != "program_change" and m.channel != DRUM_CHANNEL]
    played: list[Event] = []
    for channel in sorted({m.channel for _, m in notes}):
        played.append((0, mido.Message("program_change", channel=channel, program=int(random.choice(PLAYERS)))))
        knots = np.arange(0, SECONDS + 1, 0.4)
        times = np.arange(0, SECONDS, 0.04)
        bends = np.interp(times, knots, random.normal(0, cents * BEND_PER_CENT, len(knots)))
        played += [(at, mido.Message("pitchwheel", channel=channel, pitch=int(b))) for at, b in zip(times, bends)]
        # A part's lateness is a function of time, so a note cannot end before it starts.
        knots = np.arange(0, SECONDS + 1, 0.15)
        late = random.normal(0, timing, len(knots))
        played += [(max(0.0, at + float(np.interp(at, knots, late))), m) for at, m in notes if m.channel == channel]
    return sorted(played, key=lambda event: event[0])


def synthesise(events: list[Event]) -> np.ndarray:
    """Mono at RATE, with the synthesiser's own reverberation and chorus off."""
    options = [
        "-niq",
        "-R0",
        "-C0",
        "-o",
        "synth.dynamic-sample-loading=1",
        "-r",
        str(RATE),
        "-O",
        "float",
        "-T",
        "raw",
    ]
    with tempfile.NamedTemporaryFile(suffix=".mid") as score:
        score.write(midi_file([(at, bytes(message.bytes())) for at, message in events]))
        score.flush()
        command = ["fluidsynth", *options, "-F", "-", str(SOUND_FONT), score.name]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as player:
            assert player.stdout is not None
            stereo = np.frombuffer(player.stdout.read(SECONDS * RATE * 8), np.float32).reshape(-1, 2)
            player.kill()  # It would hold a note that has no end for ever.
    if not stereo.any():
        raise RuntimeError(f"fluidsynth played nothing; is {SOUND_FONT} installed?")
    mono = stereo.mean(axis=1)
    return mono / np.abs(mono).max() * 0.9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="gets one FLAC file a tune; every third is sequenced")
    parser.add_argument("midi", type=Path, nargs="+")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    for number, path in enumerate(sorted(args.midi, key=lambda p: p.name)):
        try:
            events = read(path)
        except (OSError, EOFError, ValueError, mido.KeySignatureError) as error:
            print(f"skipping {path}: {error}")
            continue
        group = "ensemble" if number % 3 else "sequenced"
        if group == "ensemble":
            events = loosen(events, np.random.default_rng(number))
        soundfile.write(args.out / f"{group}-{path.stem}.flac", synthesise(events), RATE)


if __name__ == "__main__":
    main()

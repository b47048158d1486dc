"""Dry music, composed at random and played by SoundFonts or by a small synthesiser."""

import struct
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from lab.simulate.signals import RATE, Random, log_uniform, resonate, unit, wander, white

PIECE_SECONDS = 24
SLOT_SECONDS = 26  # a piece and the silence that parts it from the next
# General MIDI programs, counted from 0.
STRINGS, WINDS, BRASS = (40, 40, 41, 42, 43), (64, 65, 66, 67, 68, 69, 70, 71, 71, 72, 73, 73, 74), (56, 57, 58, 60)
STRUCK = (0, 0, 0, 1, 4, 6, 11, 12, 24, 25, 26, 32, 33, 45, 46)
ENSEMBLES = (STRINGS, WINDS, STRINGS + WINDS + BRASS, STRINGS + WINDS + BRASS, STRINGS + WINDS + STRUCK, STRUCK)
DRUMS = (35, 36, 37, 38, 40, 42, 42, 44, 45, 46, 48, 51, 54, 56, 62, 69, 75)
# SoundFont generators, which a MIDI file can offset.
VIBRATO_DEPTH, VIBRATO_RATE, ATTACK, RELEASE = 6, 24, 34, 38


@dataclass
class Note:
    start: float  # seconds
    length: float  # seconds
    pitch: int  # MIDI number
    velocity: int


def _voice(random: Random, beat: float, scale: np.ndarray, centre: int, rests: np.ndarray, loose: float) -> list[Note]:
    lengths = random.choice([0.25, 0.5, 0.5, 1, 1, 1, 1.5, 2, 2, 4], random.integers(1, 5))
    legato = random.uniform(0.93, 1.04) if random.random() < 0.6 else random.uniform(0.35, 0.95)
    silent, chord = random.uniform(0, 0.3) ** 1.5, random.choice([1, 1, 1, 1, 2, 3])
    home = int(np.searchsorted(scale, centre))
    notes, at, degree, loudness = [], 0.0, home, random.uniform(60, 100)
    while at * beat < PIECE_SECONDS:
        beats = random.choice(lengths)
        degree = int(np.clip(degree + random.choice([-4, -2, -1, -1, 0, 1, 1, 2, 3]), home - 6, home + 6))
        loudness = np.clip(loudness + random.normal(0, 5), 45, 120)
        if random.random() > silent and not rests[int(at)]:
            start = max(0.0, at * beat + random.normal(0, loose))
            length = min(beats * beat * legato * random.uniform(0.93, 1.03), PIECE_SECONDS + 0.5 - start)
            notes += [Note(start, length, int(scale[degree - 2 * k]), int(loudness)) for k in range(chord)]
        at += beats
    return notes


def compose(random: Random) -> tuple[list[list[Note]], float]:
    """One to six voices that share a key, a pulse and some rests; and the beat in seconds."""
    beat, key = 60 / log_uniform(random, 55, 180), random.integers(12)
    scale = np.array([p for p in range(128) if (p - key) % 12 in (0, 2, 4, 5, 7, 9, 11)])
    rests = random.random(int(PIECE_SECONDS / beat) + 1) < random.choice([0, 0, 0.04, 0.12])
    loose = random.choice([0, 0.008, 0.015, 0.03])
    count = random.choice([1, 2, 2, 3, 3, 4, 4, 4, 5, 6])
    centres = np.linspace(74, 48, count) + random.normal(0, 3, count) if count > 1 else [random.uniform(50, 78)]
    return [_voice(random, beat, scale, int(centre), rests, loose) for centre in centres], beat


def _drummer(random: Random, beat: float) -> list[Note]:
    kit = [(int(drum), random.random(8) < random.uniform(0.1, 0.7)) for drum in random.choice(DRUMS, 4)]
    steps = range(int(2 * PIECE_SECONDS / beat))
    return [Note(k * beat / 2, 0.1, d, int(random.integers(60, 110))) for k in steps for d, bar in kit if bar[k % 8]]


Event = tuple[float, bytes]


def _instrument(random: Random, channel: int, program: int, altered: bool) -> list[Event]:
    """Chooses a sound. Altered envelopes keep a network from learning any one instrument's release by heart."""
    offsets = {
        RELEASE: random.normal(-150, 450),
        ATTACK: random.normal(0, 500),
        VIBRATO_DEPTH: random.uniform(0, 30) * (program not in STRUCK),
        VIBRATO_RATE: random.uniform(-220, -100),
    }
    events = [(0.0, bytes([0xB0 | channel, 120, 0])), (0.0, bytes([0xC0 | channel, program]))]
    for generator, offset in offsets.items():
        value = 8192 + int(offset * altered)
        for control, data in ((99, 120), (98, generator), (38, value & 127), (6, value >> 7)):
            events.append((0.0, bytes([0xB0 | channel, control, data])))
    swell, bend = random.uniform(0, 14), random.uniform(0, 450)
    for at in np.arange(0, PIECE_SECONDS, 0.04):
        phase = at * (1.1 + 0.37 * channel)
        events.append((at, bytes([0xB0 | channel, 11, int(108 + swell * np.sin(phase))])))
        events.append((at, bytes([0xE0 | channel, 0, (8192 + int(bend * np.sin(2.3 * phase + channel))) >> 7])))
    return events


def _arrange(random: Random) -> list[Event]:
    voices, beat = compose(random)
    band = random.random() < 0.3
    programs = tuple(range(88)) if band else ENSEMBLES[random.integers(len(ENSEMBLES))]
    altered = random.random() < 0.5
    parts = dict(enumerate(voices))
    events = [e for channel in parts for e in _instrument(random, channel, int(random.choice(programs)), altered)]
    if band and random.random() < 0.8:
        parts[9] = _drummer(random, beat)
    for channel, notes in parts.items():
        for note in notes:
            events.append((note.start + 0.01, bytes([0x90 | channel, note.pitch, note.velocity])))
            events.append((note.start + note.length, bytes([0x80 | channel, note.pitch, 0])))
    return events


def midi_file(events: list[Event]) -> bytes:
    """A standard MIDI file of one track, a tick a millisecond, from (seconds, message) pairs."""
    track, now = bytearray(), 0
    for seconds, message in sorted(events, key=lambda event: event[0]):
        delta = round(seconds * 1000) - now
        now += delta
        track += bytes([0x80 | (delta >> shift) & 127 for shift in (21, 14, 7) if delta >> shift] + [delta & 127])
        track += message
    track += b"\x00\xff\x2f\x00"
    return b"MThd" + struct.pack(">IHHH", 6, 0, 1, 500) + b"MTrk" + struct.pack(">I", len(track)) + track


def sampled(random: Random, soundfont: Path, count: int) -> list[np.ndarray]:
    """`count` new pieces played by fluidsynth, in one go since a SoundFont is slow to load."""
    events = [(k * SLOT_SECONDS + at, message) for k in range(count) for at, message in _arrange(random)]
    with tempfile.TemporaryDirectory() as folder:
        score, sound = Path(folder, "score.mid"), Path(folder, "sound.wav")
        score.write_bytes(midi_file(events))
        options = ["-niq", "-R0", "-C0", "-r", str(RATE), "-O", "float", "-F", str(sound)]
        subprocess.run(["fluidsynth", *options, str(soundfont), str(score)], check=True, capture_output=True)
        x = soundfile.read(sound, dtype="float32")[0][:, 0]
    return [unit(x[k * SLOT_SECONDS * RATE :][: PIECE_SECONDS * RATE]) for k in range(count)]


def _play(random: Random, notes: list[Note]) -> np.ndarray:
    """A bowed, blown or sung voice: unsteady in pitch and level, breathy, and never the same note twice."""
    out = np.zeros((PIECE_SECONDS + 3) * RATE, np.float32)
    attack, release = log_uniform(random, 0.01, 0.12), log_uniform(random, 0.006, 0.1)
    vibrato, breath = random.uniform(0, 0.018) * (random.random() < 0.7), log_uniform(random, 0.003, 0.08)
    slope, harmonics = random.uniform(0.6, 2), np.arange(1, 41)
    for note in notes:
        t = np.arange(int((max(note.length, 0.03) + 8 * release) * RATE), dtype=np.float32) / RATE
        pitch = 440 * 2 ** ((note.pitch - 69 + random.normal(0, 0.08)) / 12)
        spectrum = harmonics**-slope * np.exp(random.normal(0, 0.4, 40)) * (harmonics * pitch < 0.47 * RATE)
        cycle = unit(np.fft.irfft(np.append(0, spectrum), 2048))
        bend = vibrato * np.minimum(1, t / 0.3) * np.sin(2 * np.pi * random.uniform(4.8, 6.8) * t)
        bend += 0.002 * wander(random, len(t), 0.04) + random.normal(0, 0.012) * np.exp(-t / 0.04)
        tone = cycle[(np.cumsum(1 + bend, dtype=float) * pitch * 2048 / RATE).astype(int) & 2047]
        level = 0.2 * wander(random, len(t), 0.25) + 0.04 * wander(random, len(t), 0.03) - random.normal(0.3, 0.5) * t
        level -= np.maximum(t - note.length, 0) / (release * random.uniform(0.6, 1.4))
        taper = np.clip((note.length - t) / random.uniform(0.02, 0.25), random.uniform(0.25, 1), 1)
        sound = (tone + breath * white(random, len(t))) * np.exp(level) * taper * -np.expm1(-t / attack)
        start = int(note.start * RATE)
        out[start : start + len(t)] += sound[: len(out) - start] * (note.velocity / 100) ** 2
    return unit(resonate(random, out[: PIECE_SECONDS * RATE], 8, 7, sharpest=14))


def synthesised(random: Random) -> np.ndarray:
    """A new piece for up to four synthetic players."""
    return unit(np.sum([_play(random, notes) * random.uniform(0.5, 1) for notes in compose(random)[0][:4]], axis=0))

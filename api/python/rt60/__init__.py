"""Tells how reverberant a room is from ordinary sound, and takes the reverberation out.

    samples, rate = soundfile.read("talk.flac")
    print(rt60.estimate(samples, rate).rt60)
    soundfile.write("dry.flac", rt60.dereverb(samples, rate), rate)

Audio is a NumPy array, a torch tensor or a list, at 8 to 192 kHz. Floats have a full scale of 1, and integers of 8, 16
or 32 bits that of their type. It is mono, or frames by channels as soundfile gives it, or channels by frames as librosa
and torchaudio do, in up to 32 channels. The interpreter's lock is released during the work, so threads scale.
"""

from rt60._dereverberator import Dereverberator, dereverb
from rt60._estimator import Estimator, estimate
from rt60._library import version as _version
from rt60._result import Result

__all__ = ["Dereverberator", "Estimator", "Result", "dereverb", "estimate"]
__version__ = _version()

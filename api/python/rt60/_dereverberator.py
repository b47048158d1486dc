"""Drier audio, from a whole recording or from a stream."""

import threading
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from rt60 import _library as library
from rt60._arrays import Floats, Layout, as_audio, channels_of, pieces


class Dereverberator:
    """Takes a room's reverberation out of audio that comes in blocks. The output does not depend on how it is cut up.

    `method` is `auto`, `mask`, `spectral`, `wpe` or `studio`, which is the best for a recording but has 2 s of latency.
    The other settings are those of set(), with the defaults of the GStreamer element. Raises ValueError for a rate, a
    number of channels or a setting that is out of range.
    """

    def __init__(
        self,
        rate: float,
        channels: int = 1,
        *,
        method: str = "auto",
        amount: float = 1,
        denoise: float = 0,
        keep_loudness: bool = False,
        rt60: float = 0,
        link_channels: str = "auto",
    ) -> None:
        self._channels = library.whole(channels, "channels")
        address = library.dereverberator_new(
            library.word(method, "method"), library.whole(rate, "rate"), self._channels
        )
        self._handle = library.Handle(address, library.dereverberator_free)
        self._layout = Layout(self._channels)
        self._lock = threading.Lock()
        self.set(amount=amount, denoise=denoise, keep_loudness=keep_loudness, rt60=rt60, link_channels=link_channels)

    @property
    def latency(self) -> int:
        """By how many frames the output is late."""
        return library.dereverberator_latency(self._handle)

    def set(
        self,
        *,
        amount: float | None = None,
        denoise: float | None = None,
        keep_loudness: bool | None = None,
        rt60: float | None = None,
        link_channels: str | None = None,
    ) -> None:
        """Changes the settings that are given, at any time and with no click.

        `amount` is how much reverberation goes, and `denoise` how much background noise, each from 0 to 1.
        `keep_loudness` makes speech as loud as it went in. `rt60` is the room's reverberation time in seconds, for the
        methods that use one, or 0 to have it estimated. `link_channels` says which channels are worked on together:
        "auto" for those that hear the same sound, "always" or "never".
        """
        with self._lock:
            if amount is not None:
                library.dereverberator_set_amount(self._handle, library.real(amount, "amount"))
            if denoise is not None:
                library.dereverberator_set_denoise(self._handle, library.real(denoise, "denoise"))
            if keep_loudness is not None:
                library.dereverberator_set_keep_loudness(self._handle, bool(keep_loudness))
            if rt60 is not None:
                library.dereverberator_set_rt60(self._handle, library.real(rt60, "rt60"))
            if link_channels is not None:
                library.dereverberator_set_link_channels(self._handle, library.word(link_channels, "link_channels"))

    def process(self, samples: ArrayLike) -> Floats:
        """Takes the next block and returns one of the same shape, `latency` frames late, as float32."""
        with self._lock:
            return self._layout.restore(self._run(self._layout.frames_of(as_audio(samples))))

    def finish(self) -> Floats:
        """Returns the last `latency` frames, which were still held back."""
        with self._lock:
            return self._layout.restore(self._run(np.zeros((self.latency, self._channels), np.float32)))

    def reset(self) -> None:
        """Forgets past audio, as after a seek. What it knows of the room stays."""
        with self._lock:
            library.dereverberator_reset(self._handle)

    def _run(self, frames: NDArray[Any]) -> Floats:
        output = np.empty(frames.shape, np.float32)
        done = 0
        for piece in pieces(frames):
            library.dereverberator_process(self._handle, piece.ctypes.data, output[done:].ctypes.data, len(piece))
            done += len(piece)
        return output


def dereverb(
    samples: ArrayLike,
    rate: float,
    *,
    method: str = "auto",
    amount: float = 1,
    denoise: float = 0,
    keep_loudness: bool = False,
    rt60: float = 0,
    link_channels: str = "auto",
) -> Floats:
    """Returns a drier copy of one recording at `rate` Hz. The settings are those of Dereverberator.

    The copy has the input's shape and timing, and is float32 with a full scale of 1 whatever the input's type. Raises
    TypeError or ValueError, with the cause, for what is not audio and for settings that are out of range.
    """
    audio = as_audio(samples)
    channels = channels_of(audio)
    dereverberator = Dereverberator(
        rate, channels, method=method, amount=amount, denoise=denoise, keep_loudness=keep_loudness, rt60=rt60
    )
    dereverberator.set(link_channels=link_channels)
    layout = Layout(channels)
    late = np.concatenate([dereverberator.process(layout.frames_of(audio)), dereverberator.finish()])
    return layout.restore(late[dereverberator.latency :])

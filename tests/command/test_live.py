"""The dereverberating elements in live pipelines, between a private PulseAudio server and a sink that keeps time."""

import time

import gi
import numpy as np
import pytest
import soundfile
from scipy.signal import correlate

from tests.support.sound_server import RATE

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

CHAINS = [
    *(f"rt60dereverb method={method}" for method in ("auto", "mask", "spectral", "wpe")),
    "rt60filterbank ! rt60ml ! rt60mask ! rt60merge",
]
SECONDS = 60


class Tap:
    """Keeps the buffers that pass a pad."""

    def __init__(self, pad, before=None):
        self.pad, self.frames = pad, 0
        self.pieces, self.times, self.breaks, self.behind = [], [], 0, []
        pad.add_probe(Gst.PadProbeType.BUFFER, self._take, before)

    def _take(self, _pad, info, before):
        buffer = info.get_buffer()
        self.breaks += self.frames > 0 and buffer.has_flags(Gst.BufferFlags.DISCONT)
        self.pieces.append(np.frombuffer(buffer.extract_dup(0, buffer.get_size()), "<f4"))
        self.times.append(buffer.pts / Gst.SECOND - self.frames / RATE)
        self.frames += len(self.pieces[-1])
        if before:
            self.behind.append(before.frames - self.frames)
        return Gst.PadProbeReturn.OK

    def latency(self):
        query = Gst.Query.new_latency()
        assert self.pad.peer_query(query)
        live, least, _ = query.parse_latency()
        assert live
        return least / Gst.SECOND


def launch(chain):
    pipeline = Gst.parse_launch(
        f"pulsesrc device=room.monitor buffer-time=2000000 ! audio/x-raw,format=F32LE,rate={RATE},channels=1 ! "
        f"identity name=in ! {chain} ! queue name=out ! fakesink sync=true"
    )
    inlet = Tap(pipeline.get_by_name("in").get_static_pad("sink"))
    outlet = Tap(pipeline.get_by_name("out").get_static_pad("sink"), inlet)
    assert pipeline.set_state(Gst.State.PLAYING) != Gst.StateChangeReturn.FAILURE
    return pipeline, inlet, outlet


@pytest.mark.slow
def test_a_minute_live_loses_nothing_and_has_the_latency_that_is_reported(server, talk, tmp_path):
    Gst.init(None)
    played = np.resize(soundfile.read(talk, dtype="float32")[0], SECONDS * RATE)
    soundfile.write(tmp_path / "minute.wav", played, RATE, "FLOAT")
    runs = [launch(chain) for chain in CHAINS]
    try:
        server.wait_for_listeners(len(CHAINS))
        server.play(tmp_path / "minute.wav").wait()
        time.sleep(1)
        reported = [outlet.latency() - inlet.latency() for _, inlet, outlet in runs]
        for pipeline, _, _ in runs:
            assert pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR | Gst.MessageType.WARNING) is None
    finally:
        for pipeline, _, _ in runs:
            pipeline.set_state(Gst.State.NULL)

    for chain, latency, (_, inlet, outlet) in zip(CHAINS, reported, runs):
        heard, dry = np.concatenate(inlet.pieces), np.concatenate(outlet.pieces)
        start = np.flatnonzero(heard)[0] - np.flatnonzero(played)[0]
        assert np.array_equal(heard[start : start + len(played)], played), chain
        assert inlet.breaks == outlet.breaks == 0, chain
        # Each sample comes out under the time at which it went in, and as much later as the chain says.
        assert outlet.times == pytest.approx([inlet.times[0]] * len(outlet.times), abs=1 / RATE), chain
        assert np.argmax(correlate(dry, heard)) == len(heard) - 1, chain
        assert set(outlet.behind) == {round(latency * RATE)}, chain
        assert 0.3 < dry.std() / heard.std() < 0.995, chain
        print(f"{chain}: {1000 * latency:.1f} ms, {len(outlet.times)} buffers")

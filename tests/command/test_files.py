"""One recording, in the forms that people have it in, gives one answer."""

import os
import struct
from pathlib import Path

import numpy as np
import pytest
import soundfile
from scipy.signal import butter, resample_poly, sosfilt

from tests.support.programs import COMMAND

RATE = 16000
VIDEO = "-f lavfi -i color=size=16x16:rate=2 -shortest"
LOSSLESS = {
    "8-bit.wav": "-c:a pcm_u8",
    "24-bit-extensible.wav": "-c:a pcm_s24le",
    "32-bit.wav": "-c:a pcm_s32le",
    "float.wav": "-c:a pcm_f32le",
    "double.wav": "-c:a pcm_f64le",
    "rf64.wav": "-rf64 always",
    "broadcast.wav": "-write_bext 1",
    "streamed.wav": "-seekable 0",
    "a.flac": "",
    "streamed.flac": "-seekable 0",
    "a.aiff": "",
    "24-bit.aiff": "-c:a pcm_s24be",
    "24-bit-rf64.wav": "-c:a pcm_s24le -rf64 always",
    "a.w64": "",
    "alac.m4a": "-c:a alac",
    "video.mkv": f"{VIDEO} -c:v mpeg4 -c:a flac",
    "flac-named.mp3": "-f flac -c:a flac",
    **{f"{rate}.wav": f"-ar {rate}" for rate in (8000, 11025, 44100, 48000, 192000)},
}
LOSSY = {
    "a.ogg": "",
    "a.opus": "",
    "a.mp3": "-ar 44100 -b:a 128k",
    "24-kbit.mp3": "-b:a 24k",
    "a.m4a": "",
    "a.aac": "",
    "a.webm": "",
    "mu-law.wav": "-c:a pcm_mulaw",
    "video.mp4": f"{VIDEO} -c:v mpeg4 -c:a aac",
}
CHANGES = {
    "opposite-polarity.wav": lambda x: np.c_[x, -x],
    "dead-left.wav": lambda x: np.c_[0 * x, x],
    "dead-right.wav": lambda x: np.c_[x, 0 * x],
    "five-one.wav": lambda x: x[:, None] * [0.5, 0.5, 1, 0, 0.2, 0.2],
    "three.wav": lambda x: np.c_[x, x, x],
    "offset.wav": lambda x: 0.5 * x + 0.3,
    "faint.wav": lambda x: x * 10 ** (-80 / 20),
    "after-silence.wav": lambda x: np.r_[np.zeros(120 * RATE + 77), x],
}
# What a recorder that crashed leaves as the sizes of the RIFF chunk and the data chunk.
UNFINISHED = {
    "unfinished-zero.wav": (0, 0),
    "unfinished-empty.wav": (36, 0),
    "unfinished-huge.wav": (0x7FFF0024, 0x7FFF0000),
    "unfinished-early.wav": (32036, 32000),
}
# Eight bits raise the noise floor, which hides the ends of the decays.
KNOWN_MISSES = {("ml", "8-bit.wav")}


@pytest.fixture(scope="module")
def folder(run, talk, tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    audio = soundfile.read(talk)[0][: 20 * RATE + 1]  # In 8 or 24 bits, an odd number of bytes.
    audio *= 0.95 / np.abs(audio).max()
    soundfile.write(folder / "original.wav", audio, RATE)
    outputs = []
    for name, options in (LOSSLESS | LOSSY).items():
        if name.startswith("video"):
            run("ffmpeg", "-i", folder / "original.wav", *options.split(), folder / name)
        else:
            outputs += [*options.split(), folder / name]
    run("ffmpeg", "-i", folder / "original.wav", *outputs)
    for name, change in CHANGES.items():
        soundfile.write(folder / name, change(audio), RATE, "FLOAT")
    whole = (folder / "original.wav").read_bytes()
    for name, (riff, data) in UNFINISHED.items():
        (folder / name).write_bytes(
            b"RIFF" + struct.pack("<I", riff) + whole[8:40] + struct.pack("<I", data) + whole[44:-1]
        )
    return folder


@pytest.fixture(scope="module", params=["auto", "ml"])
def results(request, estimate, folder):
    return {Path(result["file"]).name: result for result in estimate("--method", request.param, folder, status=None)}


@pytest.mark.parametrize("name", [*LOSSLESS, *LOSSY, *CHANGES, *UNFINISHED])
def test_gives_the_originals_answer(results, name):
    original, result = results["original.wav"], results[name]
    assert result["status"] == "ok", result
    assert result["seconds"] % 120 == pytest.approx(original["seconds"], abs=0.5)
    error, aim = abs(result["rt60"] / original["rt60"] - 1), 0.1 if name in LOSSY else 0.03
    if (result["method"], name) in KNOWN_MISSES and aim < error < aim + 0.05:
        pytest.xfail(f"{100 * error:.1f} % off, where the aim is {100 * aim:.0f} %")
    assert error <= aim


@pytest.mark.parametrize(
    "name", [*list(UNFINISHED)[:3], "streamed.wav", "8-bit.wav", "a.flac", "a.aiff", "a.mp3", "a.opus", "a.m4a"]
)
def test_is_read_whole_from_a_pipe_and_by_dereverb(estimate, rt60, folder, tmp_path, name):
    seconds = soundfile.info(folder / "original.wav").duration
    (piped,) = estimate("--method", "ml", "-", input=(folder / name).read_bytes(), text=False)
    assert piped["seconds"] == pytest.approx(seconds, abs=0.2)
    rt60("dereverb", "--method", "spectral", "--rt60", 0.6, folder / name, tmp_path / "out.wav")
    assert soundfile.info(tmp_path / "out.wav").duration == pytest.approx(seconds, abs=0.2)


@pytest.mark.parametrize("method", ["auto", "ml"])
@pytest.mark.parametrize("rate", [8000, 48000])
def test_telephone_audio_answers_for_the_bands_that_it_has(estimate, talk, tmp_path, method, rate):
    call = sosfilt(
        butter(8, [300, 3400], "bandpass", fs=8000, output="sos"), resample_poly(soundfile.read(talk)[0], 1, 2)
    )
    soundfile.write(tmp_path / "line.wav", call, 8000, "ULAW")
    soundfile.write(tmp_path / "call.wav", resample_poly(soundfile.read(tmp_path / "line.wav")[0], rate, 8000), rate)
    (result,) = estimate("--method", method, tmp_path / "call.wav")
    assert [result["bands"][octave] for octave in ("500", "1000", "2000")] == pytest.approx([0.6] * 3, rel=0.2)
    assert result["bands"]["125"] is None


@pytest.mark.parametrize("name", ["original.wav", "a.flac", "a.aiff", "a.m4a"])
def test_needs_none_of_gstreamers_decoders(estimate, folder, tmp_path, name):
    bare = os.environ | {"GST_PLUGIN_SYSTEM_PATH": str(tmp_path), "GST_REGISTRY": str(tmp_path / "registry.bin")}
    assert estimate(folder / name, env=bare)[0]["status"] == "ok"


@pytest.mark.parametrize("ending", ["wav", "aiff", "w64", "flac", "mp3", "ogg"])
def test_no_file_of_many_is_lost_to_a_race(estimate, tmp_path, ending):
    soundfile.write(tmp_path / f"a.{ending}", np.zeros(4000), 44100)
    results = estimate("--method", "ml", "--jobs", 4, *[tmp_path / f"a.{ending}"] * 100)
    assert [result["status"] for result in results] == ["silence"] * 100


def test_an_mp3_with_a_wholly_trimmed_frame_is_read_in_silence(rt60, tmp_path):
    soundfile.write(tmp_path / "a.mp3", np.zeros(4000), RATE)
    done = rt60("estimate", "--format", "json", tmp_path / "a.mp3", env=os.environ | {"G_DEBUG": ""})
    assert '"seconds":0.25' in done.stdout
    assert done.stderr == ""


@pytest.mark.slow
@pytest.mark.parametrize("name", ["192000.wav", "a.flac", "a.mp3", "a.m4a", "a.opus", "video.mp4"])
def test_takes_under_50_mb(run, folder, name):
    kilobytes = int(run("time", "--format=%M", COMMAND, "estimate", folder / name).stderr)
    assert 1024 * kilobytes < 50e6

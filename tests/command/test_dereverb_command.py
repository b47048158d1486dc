"""rt60 dereverb as a command: formats, alignment, and that nothing is lost."""

import io
import os
import resource
import signal
import subprocess

import numpy as np
import pytest
import soundfile
from scipy.signal import oaconvolve, resample_poly

from lab.simulate.demo import room, speech
from tests.support.media import QUICK, lag
from tests.support.programs import COMMAND, unfinished_outputs, wait_until

DEPTHS = [
    *(("wav", depth) for depth in ("PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE")),
    *(("flac", depth) for depth in ("PCM_S8", "PCM_16", "PCM_24")),
    *(("aiff", depth) for depth in ("PCM_S8", "PCM_16", "PCM_24", "PCM_32")),
    ("rf64", "PCM_24"),
]


@pytest.fixture(scope="module")
def piece(talk):
    """An odd number of samples, about 3 s."""
    return soundfile.read(talk)[0][:48011]


@pytest.fixture
def source(piece, tmp_path):
    soundfile.write(tmp_path / "in.wav", piece, 16000)
    return tmp_path / "in.wav"


def shape(path):
    info = soundfile.info(path)
    return info.samplerate, info.channels, info.subtype, info.frames


@pytest.mark.parametrize(("ending", "depth"), DEPTHS)
@pytest.mark.parametrize("gains", [[1], [1, -0.5]], ids=["mono", "stereo"])
def test_keeps_rate_channels_depth_and_length(rt60, piece, tmp_path, ending, depth, gains):
    source, output = tmp_path / f"in.{ending}", tmp_path / f"out.{ending}"
    soundfile.write(source, np.outer(piece, gains), 22050, depth)
    rt60("dereverb", *QUICK, "--amount", "0", source, output)
    assert shape(output) == shape(source)
    assert soundfile.info(output).format.startswith(ending.upper())
    # Samples pass through single precision, which holds 24 bits.
    tolerance = 2**-24 if depth in ("PCM_32", "DOUBLE") else 0
    assert np.abs(soundfile.read(output)[0] - soundfile.read(source)[0]).max() <= tolerance


@pytest.mark.parametrize(("rate", "channels"), [(8000, 1), (192000, 1), (16000, 3), (16000, 6), (8000, 12)])
def test_keeps_each_channel_in_its_place(rt60, piece, tmp_path, rate, channels):
    audio = piece[:, None] * np.linspace(1, 0.2, channels)
    soundfile.write(tmp_path / "in.wav", audio, rate)
    rt60("dereverb", *QUICK, "--amount", "0", tmp_path / "in.wav", tmp_path / "out.wav")
    assert shape(tmp_path / "out.wav") == shape(tmp_path / "in.wav")
    assert soundfile.read(tmp_path / "out.wav", always_2d=True)[0].std(0) == pytest.approx(audio.std(0), rel=0.02)


@pytest.mark.parametrize("method", ["auto", "mask", "spectral", "wpe"])
def test_is_sample_aligned_and_takes_something_away(rt60, source, piece, tmp_path, method):
    rt60("dereverb", "--method", method, "--rt60", "0.6", "--loudness", "as-is", source, tmp_path / "out.wav")
    dry = soundfile.read(tmp_path / "out.wav")[0]
    assert len(dry) == len(piece)
    assert lag(dry, piece) == 0
    assert 0.3 < dry.std() / piece.std() < 0.995


@pytest.mark.parametrize(("ending", "codec"), [("ogg", "vorbis"), ("opus", "opus"), ("mp3", "mp3"), ("m4a", "aac")])
def test_writes_lossy_formats_in_step_with_the_input(rt60, run, piece, tmp_path, ending, codec):
    audio, output = resample_poly(piece, 3, 1), tmp_path / f"out.{ending.upper()}"
    soundfile.write(tmp_path / "in.wav", audio, 48000)
    rt60("dereverb", *QUICK, tmp_path / "in.wav", output)
    assert f"codec_name={codec}\n" in run("ffprobe", "-show_streams", output).stdout
    decoded = np.frombuffer(run("ffmpeg", "-i", output, "-f", "f32le", "-", text=False).stdout, "<f4")
    assert lag(decoded, audio) == 0
    # FFmpeg plays the whole of AAC's last block, though the file says where the sound ends.
    assert 0 <= len(decoded) - len(audio) < (1024 if ending == "m4a" else 1)


def test_a_first_pass_lets_it_work_from_the_start(rt60, talk, tmp_path):
    wet = soundfile.read(talk)[0][:16000]
    removed = []
    for extra in ([], ["--one-pass"]):
        rt60("dereverb", "--method", "spectral", "--loudness", "as-is", "--force", *extra, talk, tmp_path / "out.wav")
        removed.append(np.std(soundfile.read(tmp_path / "out.wav")[0][:16000] - wet))
    assert removed[0] > 0.05 * wet.std()
    assert removed[0] > 2 * removed[1]


@pytest.mark.parametrize("method", ["auto", "wpe"])
def test_best_keeps_length_and_alignment(rt60, piece, tmp_path, method):
    soundfile.write(tmp_path / "in.flac", np.c_[piece, piece], 16000, "PCM_24")
    rt60("dereverb", "--best", "--method", method, tmp_path / "in.flac", tmp_path / "out.flac")
    assert shape(tmp_path / "out.flac") == shape(tmp_path / "in.flac")
    assert lag(soundfile.read(tmp_path / "out.flac")[0][:, 1], piece) == 0


def test_best_is_the_studio_method_and_needs_no_second_pass(rt60, source, tmp_path):
    for name, words in {"best": "--best --one-pass", "studio": "--method studio", "live": ""}.items():
        rt60("dereverb", *words.split(), source, tmp_path / f"{name}.wav")
    best, studio, live = ((tmp_path / f"{name}.wav").read_bytes() for name in ("best", "studio", "live"))
    assert best == studio != live


def test_best_is_nearer_the_early_sound_from_the_start(rt60, tmp_path):
    dry, response = speech()[: 12 * 16000] / 100, room(0.6, seed=1)
    response /= np.linalg.norm(response)
    early = oaconvolve(dry, response[:800])[:32000]
    soundfile.write(tmp_path / "in.wav", oaconvolve(dry, response)[: len(dry)], 16000, "FLOAT")
    errors = []
    for extra in ([], ["--best"]):
        rt60("dereverb", "--method", "wpe", "--force", *extra, tmp_path / "in.wav", tmp_path / "out.wav")
        errors.append(np.std(soundfile.read(tmp_path / "out.wav")[0][:32000] - early))
    assert errors[1] < 0.95 * errors[0]


@pytest.mark.parametrize("words", ["--method wpe --one-pass in.wav", "--method mask in.wav", "--method wpe -"])
def test_best_is_refused_where_it_cannot_work(rt60, source, words):
    assert "--best" in rt60("dereverb", "--best", *words.split(), "out.wav", cwd=source.parent, status=2).stderr


def test_set_reaches_the_element(rt60, source, tmp_path):
    rt60("dereverb", *QUICK, "--amount", "0.5", source, tmp_path / "a.wav")
    words = ["--set", "method=spectral", "--set", "rt60=0.6", "--set", "rt60dereverb.amount=0.5"]
    rt60("dereverb", *words, source, tmp_path / "b.wav")
    assert (tmp_path / "a.wav").read_bytes() == (tmp_path / "b.wav").read_bytes()


@pytest.mark.parametrize("words", [["--set", "colour=red"], ["--set", "amount=2"], ["--amount", "nan"], ["third.wav"]])
def test_a_wrong_call_writes_nothing(rt60, source, tmp_path, words):
    assert rt60("dereverb", *words, source, tmp_path / "out.wav", status=2).stderr.count("\n") == 1
    assert os.listdir(tmp_path) == ["in.wav"]


def test_names_the_endings_that_it_knows(rt60, source, tmp_path):
    assert ".flac" in rt60("dereverb", source, tmp_path / "out.xyz", status=2).stderr


def test_says_so_if_the_format_cannot_hold_the_channels(rt60, piece, tmp_path):
    soundfile.write(tmp_path / "in.wav", np.tile(piece[:8000, None], 6), 16000)
    assert "at most 2 channels" in rt60("dereverb", *QUICK, tmp_path / "in.wav", tmp_path / "out.mp3", status=1).stderr
    assert os.listdir(tmp_path) == ["in.wav"]


@pytest.mark.parametrize("rate", [6000, 384000])
def test_refuses_a_rate_that_it_could_not_keep(rt60, piece, tmp_path, rate):
    soundfile.write(tmp_path / "in.wav", piece, rate)
    assert f"{rate} Hz" in rt60("dereverb", *QUICK, tmp_path / "in.wav", tmp_path / "out.wav", status=1).stderr
    assert os.listdir(tmp_path) == ["in.wav"]


@pytest.mark.parametrize("frames", [1, 100])
def test_a_very_short_file_keeps_its_length(rt60, piece, tmp_path, frames):
    soundfile.write(tmp_path / "in.wav", piece[:frames], 16000)
    assert "--rt60" in rt60("dereverb", "--method", "spectral", tmp_path / "in.wav", tmp_path / "out.wav").stderr
    assert shape(tmp_path / "out.wav") == shape(tmp_path / "in.wav")


def test_pipes(rt60, source, tmp_path):
    rt60("dereverb", *QUICK, source, tmp_path / "out.wav")
    piped = rt60("dereverb", *QUICK, "-", "-", input=source.read_bytes(), text=False)
    assert piped.stderr == b""
    assert np.array_equal(soundfile.read(io.BytesIO(piped.stdout))[0], soundfile.read(tmp_path / "out.wav")[0])


def test_a_closed_pipe_ends_it_quietly(talk):
    with subprocess.Popen([COMMAND, "dereverb", *QUICK, talk, "-"], stdout=-1, stderr=-1) as process:
        assert process.stdout.read(4) == b"RIFF"
        process.stdout.close()
        assert process.stderr.read() == b""
        assert process.wait(60) == -signal.SIGPIPE


WRITERS = {"dereverb": (["dereverb", *QUICK], "out.wav"), "report": (["report", "--method", "ml"], "out.pdf")}


@pytest.fixture(params=WRITERS)
def writer(request, tmp_path):
    """The words that come before a command's input and output, and a name for its output."""
    words, name = WRITERS[request.param]
    return (
        lambda source, output, *more: [*words, *more, source, *["-o"][: words[0] == "report"], output]
    ), tmp_path / name


def test_replaces_a_file_only_by_force(rt60, source, writer):
    call, output = writer
    output.write_text("precious")
    assert "--force" in rt60(*call(source, output), status=1).stderr
    assert output.read_text() == "precious"
    rt60(*call(source, output, "--force"))
    assert output.stat().st_size > 1000
    assert len(os.listdir(output.parent)) == 2


@pytest.mark.parametrize("link", [os.link, os.symlink, os.rename])
def test_never_writes_over_its_input(rt60, source, writer, link):
    call, output = writer
    before = source.read_bytes()
    link(source, output)
    assert "is the input" in rt60(*call(source if source.exists() else output, output, "--force"), status=1).stderr
    with open(output, "rb") as file:
        assert "is the input" in rt60(*call("-", output, "--force"), stdin=file, status=1).stderr
    assert output.read_bytes() == before


def test_unreadable_input_leaves_the_old_output(rt60, source, writer):
    call, output = writer
    source.write_text("This is no recording.\n" * 100)
    output.write_text("precious")
    assert rt60(*call(source, output, "--force"), status=1).stderr.count("\n") == 1
    assert output.read_text() == "precious"
    assert len(os.listdir(output.parent)) == 2


def test_names_a_missing_folder(rt60, source, writer):
    call, output = writer
    assert "No such file" in rt60(*call(source, output.parent / "none" / output.name), status=1).stderr


def test_running_out_of_space_leaves_nothing(rt60, source, writer):
    """A limit on the size of files stands in for a full disk: either way, write() fails part of the way."""
    call, output = writer
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))  # noqa: E731
    said = rt60(*call(source, output), preexec_fn=limit, status=1).stderr
    assert "File too large" in said
    assert ".rt60-" not in said
    assert os.listdir(output.parent) == ["in.wav"]


@pytest.mark.parametrize("death", [signal.SIGINT, signal.SIGQUIT, signal.SIGXCPU, signal.SIGUSR1, signal.SIGKILL])
def test_a_kill_leaves_no_half_file(source, writer, death):
    call, output = writer
    # A shell's background job, which this run may be, hands some signals down as ignored.
    line = ["env", "--default-signal", COMMAND, *call("-", output)]
    with subprocess.Popen(line, stdin=subprocess.PIPE) as process:
        process.stdin.write(source.read_bytes()[:-1000])  # More than a pipe holds, so the command is at work.
        process.stdin.flush()
        wait_until(lambda: unfinished_outputs(process, output.parent))
        process.send_signal(death)
        assert process.wait(60) == -death
    assert os.listdir(output.parent) == ["in.wav"]


def test_force_keeps_the_mode_and_follows_a_link(rt60, source, writer):
    call, output = writer
    target = output.parent / "private" / output.name
    target.parent.mkdir()
    target.write_text("old")
    target.chmod(0o600)
    output.symlink_to(f"private/{output.name}")
    rt60(*call(source, output), "--force")
    assert output.is_symlink()
    assert (target.stat().st_mode & 0o777, os.listdir(target.parent)) == (0o600, [output.name])
    assert target.stat().st_size > 1000

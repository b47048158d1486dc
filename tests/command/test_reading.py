"""Files that general-purpose parsers misread are read whole and right, or refused at once and by name."""

import os
import select
import shutil
import socket
import struct
import subprocess

import numpy as np
import pytest
import soundfile

from tests.support.media import B_FORMAT_GUID, UNCHANGED, ffmpeg, wav
from tests.support.programs import COMMAND

RATE = 16000
SECONDS = 10


@pytest.fixture(scope="module")
def folder(talk, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reading")
    audio = soundfile.read(talk)[0][: SECONDS * RATE]
    audio *= 0.9 / np.abs(audio).max()
    soundfile.write(folder / "talk.wav", audio, RATE)
    soundfile.write(folder / "adpcm.wav", audio, RATE, "IMA_ADPCM")
    soundfile.write(folder / "talk.caf", audio, RATE)
    soundfile.write(folder / "talk.sph", audio, RATE, format="NIST")
    (folder / "talk.amb").write_bytes(wav(np.outer(audio, [0.7, 0.5, 0.5, 0.1]), RATE, 0, B_FORMAT_GUID))
    ffmpeg(
        folder,
        "-i talk.wav -f lavfi -i anullsrc=d=10:r=16000 -f lavfi -i anoisesrc=d=10:r=16000:a=1e-4:seed=1"
        " -map 0 talk.wma -map 0 talk.mts -map 0 talk.mp2 -map 0 talk.flac -map 0 -movflags faststart talk.m4a"
        " -map 0 -frame_duration 60 even.webm -map 1 -map 0 -c:a aac two-tracks.mkv"
        " -map 2 -map 1 -map 0 -c:a alac three-tracks.mov"
        + "".join(
            f" -map 0 -t 3 start.{ending} -map 0 -ss 3 rest.{ending} -map 0 -ss 3 -ar 22050 faster.{ending}"
            f" -map 0 -ss 3 -ac 2 wider.{ending}"
            for ending in ("flac", "ogg", "mp3", "aac", "wav")
        ),
    )
    ffmpeg(
        folder,
        "-i even.webm -c copy -bsf:a setts=ts=TS+random(0)*58 uneven.webm"
        " -c copy -bsf:a setts=ts=TS+floor(N/20)*500 gaps.webm -c copy -live 1 endless.webm",
    )
    return folder


@pytest.fixture(scope="module")
def original(estimate, folder):
    return estimate(folder / "talk.wav")[0]


def assert_same(result, original):
    assert result["status"] == "ok", result
    assert result["rt60"] == pytest.approx(original["rt60"], rel=0.07)
    assert result["seconds"] == pytest.approx(SECONDS, abs=0.25)


@pytest.mark.parametrize(
    "name", ["adpcm.wav", "uneven.webm", "gaps.webm", "endless.webm", "talk.amb", "talk.caf", "talk.wma"]
)
def test_reads_a_recorders_file_and_the_same_from_a_pipe(estimate, folder, original, name):
    named, piped = estimate(folder / name, "-", input=(folder / name).read_bytes(), text=False)
    assert_same(named, original)
    assert_same(piped, original)


def test_a_rate_past_the_limits_is_resampled(estimate, folder, original, tmp_path):
    ffmpeg(folder, f"-i talk.wav -ar 384000 {tmp_path}/a.wav")
    assert_same(estimate(tmp_path / "a.wav")[0], original)


@pytest.mark.parametrize(("name", "track"), [("two-tracks.mkv", 2), ("three-tracks.mov", 3)])
def test_takes_the_first_track_that_has_sound_and_says_so(rt60, estimate, folder, original, tmp_path, name, track):
    assert f"track {track} of {track}" in rt60("estimate", folder / name).stderr
    (result,) = estimate(folder / name)
    assert_same(result, original)
    assert result["track"] == track
    piped = rt60("dereverb", *UNCHANGED, "-", tmp_path / "a.wav", input=(folder / name).read_bytes(), text=False)
    assert f"track {track} of {track}" in piped.stderr.decode()
    assert estimate("--track", track - 1, folder / name)[0]["status"] == "silence"
    assert f"the file has {track}" in rt60("estimate", "--track", 4, folder / name, status=1).stderr


@pytest.mark.parametrize("ending", ["flac", "ogg", "mp3", "aac", "wav"])
@pytest.mark.parametrize("second", ["rest", "faster", "wider"])
def test_joined_files_are_read_to_the_end_or_refused(estimate, folder, tmp_path, ending, second):
    joined = tmp_path / f"joined.{ending}"
    joined.write_bytes(b"".join((folder / f"{name}.{ending}").read_bytes() for name in ("start", second)))
    (result,) = estimate("--method", "slope", joined, status=None)
    if result["status"] == "error":
        assert "change" in result["error"] or "joined" in result["error"]
    else:
        assert result["seconds"] == pytest.approx(SECONDS, abs=0.4)


def test_a_flac_stream_whose_rate_changes_is_refused(rt60, folder, tmp_path):
    second = (folder / "faster.flac").read_bytes()
    (tmp_path / "a.flac").write_bytes((folder / "start.flac").read_bytes() + second[second.index(b"\xff\xf8") :])
    assert "from 16000 to 22050 Hz after 3." in rt60("estimate", tmp_path / "a.flac", status=1).stderr


@pytest.mark.parametrize("name", ["talk.flac", "talk.m4a", "even.webm"])
def test_a_file_that_is_cut_short_is_measured_with_a_note_but_not_copied(rt60, folder, tmp_path, name):
    whole = (folder / name).read_bytes()
    (tmp_path / name).write_bytes(whole[: len(whole) // 2])
    assert "breaks off after" in rt60("estimate", "--method", "slope", tmp_path / name).stderr
    assert "breaks off after" in rt60("dereverb", *UNCHANGED, tmp_path / name, tmp_path / "out.wav", status=1).stderr
    assert os.listdir(tmp_path) == [name]


def test_a_format_that_a_parser_only_claims_ends_at_once(run, tmp_path):
    def chunk(name, data):
        return name + struct.pack(">Q", len(data)) + data

    form = chunk(b"FS  ", struct.pack(">I", 2822400)) + chunk(b"CHNL", b"\0\2SLFTSRGT")
    form += chunk(b"CMPR", b"DSD \x0enot compressed\0")
    body = chunk(b"FVER", b"\1\5\0\0") + chunk(b"PROP", b"SND " + form) + chunk(b"DSD ", b"\x69" * 705600)
    (tmp_path / "a.dff").write_bytes(chunk(b"FRM8", b"DSD " + body))
    assert '"seconds":1' in run("timeout", 30, COMMAND, "estimate", "--format", "json", tmp_path / "a.dff").stdout


def test_damaged_files_neither_hang_nor_crash(run, folder, tmp_path):
    random = np.random.default_rng(1)
    for path in sorted(folder.glob("[aet]*")):
        for copy in range(6):
            data = np.frombuffer(path.read_bytes(), np.uint8)[: random.integers(20, 20000)].copy()
            data[random.integers(0, min(len(data), 50 << copy), 4)] = random.integers(0, 256, 4)
            (tmp_path / f"{copy}-{path.name}").write_bytes(data.tobytes())
    done = run("timeout", 120, COMMAND, "estimate", "--method", "slope", "--format", "json", tmp_path, status=1)
    assert done.stdout.count("\n") == len(os.listdir(tmp_path))
    assert all(line.startswith("rt60: ") for line in done.stderr.splitlines())


def test_a_folder_gives_every_recording_and_counts_the_rest(rt60, folder, tmp_path):
    for name in ("talk.sph", "talk.mts", "talk.mp2", "talk.wav"):
        shutil.copy(folder / name, tmp_path)
    shutil.copy(folder / "talk.flac", tmp_path / "no-ending")
    for name in ("notes.txt", "session.xyz"):
        (tmp_path / name).write_text("This is no recording.\n")
    done = rt60("estimate", "--format", "json", tmp_path)
    assert done.stdout.count('"status":"ok"') == 5
    assert "passed over 2 files" in done.stderr


PLAYLISTS = {
    "hls": "#EXTM3U\n#EXT-X-TARGETDURATION:10\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:10,\n{}\n#EXT-X-ENDLIST\n",
    "m3u": "#EXTM3U\n{}\n",
    "dash": '<?xml version="1.0"?><MPD xmlns="urn:mpeg:dash:schema:mpd:2011" type="static" '
    'profiles="urn:mpeg:dash:profile:isoff-on-demand:2011"><Period><AdaptationSet mimeType="audio/mp4">'
    '<Representation id="1" bandwidth="1"><BaseURL>{}</BaseURL></Representation></AdaptationSet></Period></MPD>',
    "concat": "ffconcat version 1.0\nfile {}\n",
}


@pytest.mark.parametrize("kind", PLAYLISTS)
def test_a_playlist_opens_no_connection_and_no_other_file(rt60, folder, tmp_path, kind):
    shutil.copy(folder / "talk.mts", tmp_path / "talk.ts")
    with socket.create_server(("127.0.0.1", 0)) as server:
        for name, target in {"a.wav": f"http://127.0.0.1:{server.getsockname()[1]}/a.ts", "b.m3u8": "talk.ts"}.items():
            (tmp_path / name).write_text(PLAYLISTS[kind].format(target))
        assert rt60("estimate", "a.wav", "b.m3u8", cwd=tmp_path, status=1).stderr.count("is a playlist") == 2
        assert select.select([server], [], [], 0)[0] == []


def test_a_listed_name_loses_its_blanks_only_if_it_must(estimate, folder, tmp_path):
    for name in ("a.wav", "b.wav", "b.wav "):
        os.link(folder / "start.wav", tmp_path / name)
    results = estimate("--files-from", "-", input='a.wav  \r\n\ta.wav\n"a.wav"\nb.wav \n', cwd=tmp_path)
    assert [result["file"] for result in results] == ["a.wav", "a.wav", "a.wav", "b.wav "]


@pytest.mark.slow
def test_memory_does_not_grow_with_the_length(tmp_path):
    def kilobytes(minutes, *words):
        minute = (3000 * np.random.default_rng(1).standard_normal(60 * 8000)).astype("<i2")
        soundfile.write(tmp_path / "in.wav", np.tile(minute, minutes), 8000)
        timed = ["time", "--format=%M", COMMAND, *words]
        return int(subprocess.run(timed, cwd=tmp_path, capture_output=True, check=True).stderr.split()[-1])

    # Twenty minutes are 38 MB as floats.
    for words in (["estimate", "in.wav"], ["dereverb", "-f", "--method", "spectral", "in.wav", "out.flac"]):
        assert kilobytes(20, *words) < kilobytes(1, *words) + 3000

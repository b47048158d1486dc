"""One recording, in every format and subtype that libsndfile and FFmpeg write, is read whole and right.

Some of them lose much of the sound, so each file is held against what a library decodes from it.
"""

import re
from pathlib import Path

import pytest
import soundfile

RATE = 16000
SECONDS = 8


def is_writable(form, subtype):
    """libsndfile lists a few that it only reads. Nothing can read bare samples without being told their rate."""
    only_read = subtype in ("DWVW_12", "MPEG_LAYER_I", "MPEG_LAYER_II") or (form, subtype) == ("WAV", "MPEG_LAYER_III")
    return form != "RAW" and not only_read


SNDFILE = {
    f"{subtype}.{form.lower()}": (form, subtype)
    for form in soundfile.available_formats()
    for subtype in soundfile.available_subtypes(form)
    if is_writable(form, subtype)
}

PHONE, WIDE, PICTURE = "-ar 8000", "-ar 48000 -ac 2", "-ar 44100"
# Each encoder, with the endings of containers that take it, and what it needs.
ENCODERS = {
    "aac": ("aac latm m4a 3gp mov ismv mka flv ts avi", ""),
    "ac3": ("ac3 mp4 mts vob wav spdif rm wtv", WIDE),
    "ac3_fixed": ("ac3", WIDE),
    "adpcm_adx": ("adx", ""),
    "adpcm_argo": ("asf:argo_asf", ""),
    "adpcm_ima_alp": ("pcm:alp", ""),
    "adpcm_ima_apm": ("apm", ""),
    "adpcm_ima_qt": ("aiff mov caf", ""),
    "adpcm_ima_ssi": ("vag:kvag", ""),
    "adpcm_ima_wav": ("wav w64 avi", ""),
    "adpcm_ima_ws": ("aud", ""),
    "adpcm_ms": ("wav w64 mka", ""),
    "adpcm_swf": ("flv wav", PICTURE),
    "adpcm_yamaha": ("wav mmf", PHONE),
    "alac": ("m4a caf mka", ""),
    "dca": ("dts mka ts", WIDE),
    "dfpwm": ("wav", ""),
    "eac3": ("eac3 mp4", WIDE),
    "flac": ("flac oga mka mp4", ""),
    "g722": ("g722 wav", ""),
    "g723_1": ("tco wav", PHONE + " -b:a 6300"),
    "g726": ("wav", PHONE),
    "g726le": ("au", PHONE),
    "libcodec2": ("c2", PHONE + " -mode 3200"),
    "libgsm": ("gsm", PHONE),
    "libgsm_ms": ("wav", PHONE),
    "libmp3lame": ("mp3 wav avi mp4 flv swf caf", PICTURE),
    "libopus": ("opus webm mp4 ts", ""),
    "libshine": ("mp3", PICTURE),
    "libspeex": ("spx flv", ""),
    "libtwolame": ("mp2", WIDE),
    "libvorbis": ("ogg webm nut", ""),
    "mlp": ("mlp", WIDE),
    "mp2": ("mp2 mpg ts wav", WIDE),
    "mp2fixed": ("mp2", WIDE),
    "nellymoser": ("flv", ""),
    "opus": ("opus", WIDE),
    "pcm_alaw": ("wav au aiff caf voc mov", ""),
    "pcm_bluray": ("m2ts", WIDE),
    "pcm_dvd": ("vob", WIDE),
    "pcm_mulaw": ("wav au aiff caf voc sf", ""),
    "pcm_s16be": ("aiff au caf mov mka", ""),
    "pcm_s16be_planar": ("ast", ""),
    "pcm_s16le": ("wav w64 aiff caf voc sf mov avi mka wma", ""),
    "pcm_s24be": ("aiff au caf", ""),
    "pcm_s24le": ("wav w64 caf mov mxf:mxf_opatom", "-ar 48000"),
    "pcm_s32be": ("aiff au", ""),
    "pcm_s32le": ("wav sox", ""),
    "pcm_s64le": ("wav", ""),
    "pcm_s8": ("aiff au caf", ""),
    "pcm_u8": ("wav aiff voc rso", ""),
    **dict.fromkeys(("pcm_f32be", "pcm_f64be"), ("aiff au caf", "")),
    **dict.fromkeys(("pcm_f32le", "pcm_f64le"), ("wav w64 caf", "")),
    **{f"pcm_{kind}_planar": ("nut", "") for kind in ("s8", "s16le", "s24le", "s32le")},
    **{f"pcm_{kind}": ("nut", "") for kind in ("s64be", "u16be", "u16le", "u24be", "u24le", "u32be", "u32le")},
    "real_144": ("ra", PHONE),
    "s302m": ("ts", WIDE),
    "sbc": ("sbc", ""),
    "truehd": ("thd mka", WIDE),
    "tta": ("tta mka", ""),
    "vorbis": ("ogg", WIDE),
    "wavpack": ("wv mka", ""),
    "wmav1": ("wma", ""),
    "wmav2": ("wma wav", ""),
}
# These go into no file that states its rate, or only beside a picture or in six channels, or are no sound at all.
LEFT_OUT = {"adpcm_ima_amv", "aptx", "aptx_hd", "comfortnoise", "pcm_s24daud", "pcm_vidc", "roq_dpcm"}
LEFT_OUT |= {"sonic", "sonicls"}  # FFmpeg itself does not read them unless it is made to.
FFMPEG = {
    f"{encoder}.{ending}": ["-c:a", encoder, "-strict", "-2", *needs.split(), *(["-f", muxer] if muxer else [])]
    for encoder, (containers, needs) in ENCODERS.items()
    for ending, _, muxer in (container.partition(":") for container in containers.split())
}
# The command reads these with libsndfile, whose decoders round otherwise than FFmpeg's.
READ_BY_SNDFILE = ("adpcm_ima_qt.aiff", "g726le.au")
# Codec 2 makes up its phases from random numbers, so it decodes alike only in a process of its own.
CODEC_2 = "libcodec2.c2"


@pytest.fixture(scope="module")
def folder(run, talk, tmp_path_factory):
    """coded/NAME, and what a library reads from it as decoded/NAME.wav."""
    folder = tmp_path_factory.mktemp("formats")
    coded, decoded = folder / "coded", folder / "decoded"
    coded.mkdir()
    decoded.mkdir()
    audio = soundfile.read(talk)[0][: SECONDS * RATE]
    audio *= 0.9 / abs(audio).max()
    soundfile.write(folder / "original.wav", audio, RATE)
    for name, (form, subtype) in SNDFILE.items():
        soundfile.write(coded / name, audio, RATE, subtype, format=form)
    outputs = [word for name, words in FFMPEG.items() for word in (*words, coded / name)]
    run("ffmpeg", "-v", "error", "-i", folder / "original.wav", *outputs)
    for name in (*SNDFILE, *READ_BY_SNDFILE):
        with soundfile.SoundFile(coded / name) as file:
            file.seekable = lambda: False  # Or soundfile seeks after reading, which not every subtype allows.
            soundfile.write(decoded / f"{name}.wav", file.read(file.frames), file.samplerate, "FLOAT")
    for names in ([CODEC_2], [name for name in FFMPEG if name not in (CODEC_2, *READ_BY_SNDFILE)]):
        inputs = [word for name in names for word in ("-i", coded / name)]
        outputs = [("-map", f"{at}:a", "-c:a", "pcm_f32le", decoded / f"{name}.wav") for at, name in enumerate(names)]
        run("ffmpeg", "-v", "error", *inputs, *(word for words in outputs for word in words))
    return folder


@pytest.fixture(scope="module")
def results(estimate, folder):
    """A file that cannot be read fails its own test, and no other."""
    found = estimate(folder, status=None) + estimate(folder / "coded" / CODEC_2, status=None)
    return {Path(result["file"]).name: result for result in found}


def test_the_table_has_every_encoder(run):
    assert set(re.findall(r"^ A\S{5} (\w+)", run("ffmpeg", "-encoders").stdout, re.M)) <= {*ENCODERS, *LEFT_OUT}


@pytest.mark.parametrize("name", [*SNDFILE, *FFMPEG])
def test_gives_the_answer_and_length_of_its_samples(results, name):
    result, decoded = results[name], results[f"{name}.wav"]
    assert result["status"] == decoded["status"] != "error", result
    assert result["rt60"] == pytest.approx(decoded["rt60"], rel=0.005)
    assert result["seconds"] == pytest.approx(decoded["seconds"], abs=0.001)
    if not name.endswith((".xi", ".wve")):  # These have one fixed rate.
        assert result["seconds"] == pytest.approx(SECONDS, abs=0.3)


def test_no_sound_file_is_said_to_be_flawed(rt60, folder):
    assert rt60("estimate", "--method", "slope", folder / "coded").stderr == ""

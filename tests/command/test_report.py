"""rt60 report. Its words are read back from the PDF."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile

from lab.simulate.demo import recording


@pytest.fixture
def words_of(rt60, run, tmp_path):
    def read(*call):
        rt60("report", *call, "--force", "-o", tmp_path / "page.pdf")
        assert re.search(r"Pages: +1\n", run("pdfinfo", tmp_path / "page.pdf").stdout)
        return " ".join(run("pdftotext", "-raw", tmp_path / "page.pdf", "-").stdout.split())

    return read


def test_shows_the_figures_that_estimate_prints(words_of, estimate, talk):
    (result,), words = estimate(talk), words_of(talk)
    shown = re.search(r"\(RT60\) (\S+) s 90 % interval: (\S+) to (\S+) s", words).groups()
    assert list(map(float, shown)) == pytest.approx([result[name] for name in ("rt60", "low", "high")], abs=0.0051)
    bands = [float(time) for time in re.findall(r"(\d\.\d\d) s \d+ Hz", words)]
    assert bands == pytest.approx(list(result["bands"].values()), abs=0.0051)
    assert "talk.flac" in words
    assert "Decay curve" not in words


@pytest.mark.parametrize(("room", "verdict"), [(0.3, "is within"), (0.6, "is too near"), (1.2, "is over")])
def test_judges_the_room_against_the_classroom_limit(words_of, tmp_path, room, verdict):
    soundfile.write(tmp_path / "room.wav", recording(room, seed=3)[0], 16000)
    assert f"This room {verdict} that limit" in words_of("--method", "ml", tmp_path / "room.wav")


def test_an_impulse_response_gets_its_decay_curve(words_of, balloon):
    words = words_of(balloon, "--title", "Room <b>12</b> & Hörsaal")
    assert "Room <b>12</b> & Hörsaal" in words
    assert re.search("Decay curve .*−60 dB", words)
    assert float(re.search(r"\(RT60\) (\S+) s", words)[1]) == pytest.approx(0.6, rel=0.07)


def test_no_estimate_gives_a_page_that_says_why(words_of, tmp_path):
    soundfile.write(tmp_path / "silence.wav", np.zeros(16000), 16000)
    words = words_of(tmp_path / "silence.wav")
    assert "no result, because there is no sound" in words
    assert "nan" not in words


@pytest.mark.parametrize("call", ["--method slope", "--method cepstrum", "--method ml --bands third-octave"])
def test_other_methods(words_of, talk, call):
    words = words_of(*call.split(), talk)
    assert f"(method {call.split()[1]})" in words
    assert "nan" not in words


def test_the_three_formats_draw_one_page(rt60, run, talk, tmp_path):
    for name in ("page.PNG", "page.pdf", "page.svg"):
        rt60("report", "--method", "ml", talk, "-o", tmp_path / name)
    run("pdftoppm", "-png", "-r", 144, "-singlefile", tmp_path / "page.pdf", tmp_path / "pdf")

    def small(name):
        words = ["ffmpeg", "-i", tmp_path / name, "-vf", "scale=60:85:flags=area", "-pix_fmt", "gray", "-f", "rawvideo"]
        return np.frombuffer(run(*words, "-", text=False).stdout, np.uint8)

    assert np.corrcoef(small("page.PNG"), small("pdf.png"))[0, 1] > 0.98
    assert ElementTree.parse(tmp_path / "page.svg").getroot().get("viewBox") == "0 0 595 842"
    with open(talk, "rb") as file:
        piped = rt60("report", "--method", "ml", "--title", "talk.flac", "-", "-o", "-", stdin=file)
    assert piped.stdout == (tmp_path / "page.svg").read_text()

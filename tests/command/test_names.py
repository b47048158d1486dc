"""Names are text wherever they go, lists read the same however they were saved, and the locale changes nothing."""

import csv
import io
import os
import re
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile

NAMES = [
    b"two words.wav",
    b'it\'s "quoted".wav',
    b"a ! fakesink location=b.wav",
    b"100%d %s %20.wav",
    b"#1?.wav",
    b"-dash.wav",
    b"=1+1,a;b.wav",
    b"+1.wav",
    b"@home.wav",
    b"back\\slash.wav",
    b"new\nline\r\t.wav",
    b"\x1b[2Jclear.wav",
    b"<b>&amp;]]>.wav",
    b"caf\xe9 \xff.wav",
    "Hörsaal 教室 \u202e\uffff.wav".encode(),
]
TYPED = list(map(os.fsdecode, NAMES))


@pytest.fixture
def folder(tmp_path):
    soundfile.write(tmp_path / "plain.wav", np.zeros(800), 8000)
    for name in [*TYPED, "Hörsaal.wav"]:
        os.link(tmp_path / "plain.wav", tmp_path / name)
    return tmp_path


def test_json_gives_each_name_back(estimate, folder):
    results = estimate("--", *TYPED, cwd=folder)
    assert [os.fsencode(result["file"]) for result in results] == NAMES
    assert {result["status"] for result in results} == {"silence"}


def test_no_csv_cell_starts_a_formula(rt60, folder):
    printed = rt60("estimate", "--format", "csv", "--", *TYPED, "=missing", cwd=folder, status=1).stdout
    rows = list(csv.reader(io.StringIO(printed)))
    assert [len(row) for row in rows] == [len(rows[0])] * (len(NAMES) + 2)
    assert not [cell for row in rows for cell in row if re.match(r"\s*[-=+@]", cell)]
    assert {'it\'s "quoted".wav', "'=1+1,a;b.wav"} < {row[0] for row in rows}


def test_no_name_steers_a_terminal(rt60, folder):
    done = rt60("estimate", "--", *TYPED, *(f"{name}.missing" for name in TYPED), cwd=folder, status=1)
    assert done.stdout.count("\n") == 2 + 2 * len(NAMES)
    assert done.stderr.count("\n") == len(NAMES)
    assert (done.stdout + done.stderr).replace("\n", "").isprintable()


@pytest.mark.parametrize("name", TYPED, ids=ascii)
def test_the_writing_commands_take_any_name(rt60, folder, name):
    rt60("dereverb", "--method", "spectral", "--", name, f"{name}.flac", cwd=folder)
    rt60("report", "-o", f"{name}.svg", "--", name, cwd=folder)
    assert (folder / f"{name}.flac").read_bytes().startswith(b"fLaC")
    title = ElementTree.fromstring((folder / f"{name}.svg").read_bytes()).find("{*}title")
    assert len(title) == 0
    assert title.text.endswith(name if name.isprintable() else ".wav")


LISTED = ["plain.wav", "two words.wav", "Hörsaal.wav", "-dash.wav", "#1?.wav"]
LIST = "\n".join(LISTED) + "\n"
LISTS = {
    "plain": LIST.encode(),
    "no last line end": LIST.rstrip().encode(),
    "byte-order mark": LIST.encode("utf-8-sig"),
    "CRLF": LIST.replace("\n", "\r\n").encode(),
    "CR": LIST.replace("\n", "\r").encode(),
    "blank lines": ("\n" + LIST.replace("\n", "\n\n \t\n")).encode(),
    "NUL": LIST.replace("\n", "\0").encode(),
    "UTF-16": LIST.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16BE": ("\ufeff" + LIST).encode("utf-16-be"),
    "UTF-16LE with no mark": LIST.encode("utf-16-le"),
    "UTF-16BE with no mark": LIST.encode("utf-16-be"),
    "UTF-32": LIST.encode("utf-32"),
    "two lists joined": "".join(f"\ufeff{name}\n" for name in LISTED).encode(),
}


@pytest.mark.parametrize("form", LISTS)
def test_a_list_reads_the_same_in_any_form(estimate, folder, form):
    (folder / "list").write_bytes(LISTS[form])
    results = estimate("--files-from", "list", cwd=folder)
    assert [result["file"] for result in results] == LISTED
    assert estimate("--files-from", "-", input=LISTS[form], text=False, cwd=folder) == results


def test_a_list_with_nul_holds_any_name(estimate, folder):
    results = estimate("--files-from", "-", input=b"\0".join(NAMES), text=False, cwd=folder)
    assert [result["file"] for result in results] == TYPED


@pytest.mark.parametrize(
    ("name", "cause"), [("missing", "No such file"), ("broken", "UTF-8"), ("plain.wav", "not a list")]
)
def test_a_list_that_cannot_be_read_gets_one_line(rt60, folder, name, cause):
    (folder / "broken").write_bytes(LIST.encode("utf-16")[:-1])
    done = rt60("estimate", "--files-from", name, cwd=folder, status=1)
    assert re.fullmatch(f"rt60: .*{name}.*{cause}.*\n", done.stderr)
    assert done.stdout == ""


def test_the_locale_changes_nothing(rt60, run, talk, folder):
    run("localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder / "de_DE")
    german = os.environ | {"LOCPATH": str(folder), "LC_ALL": "de_DE", "LANGUAGE": "de"}
    assert run("locale", "decimal_point", env=german).stdout == ",\n"
    files = ["--method", "ml", "--window", "60.5", talk, "Hörsaal.wav", "missing.wav"]
    calls = [["estimate", "--format", form, *files] for form in ("table", "json", "csv")]
    calls += [["report", "--method", "ml", "--title", "Hörsaal", talk, "-o", "-"]]
    calls += [["dereverb", "--set", "method=spectral", "--set", "rt60=0.5", talk, "-"]]
    for words in calls:
        plain, local = (rt60(*words, cwd=folder, env=env, text=False, status=None) for env in (os.environ, german))
        assert len(plain.stdout) > 200
        assert (local.stdout, local.stderr) == (plain.stdout, plain.stderr)

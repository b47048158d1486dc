"""gst-inspect-1.0, the manual page, the completion and the reference pages tell the whole and present story."""

import re

import pytest

from lab.pages import elements as elements_page
from lab.pages.elements import GObject
from tests.support.programs import BUILD, COMMAND, ROOT

ELEMENTS = "rt60 rt60filterbank rt60envelope rt60slope rt60ml rt60cepstrum rt60coherence rt60schroeder "
ELEMENTS += "rt60mask rt60merge rt60dereverb rt60sweep rt60segmenter rt60cepstralmean rt60scope"
COMMANDS = ["estimate", "dereverb", "microphone", "monitor", "measure", "sweep", "report", "survey"]
UNIT = re.compile(r"\b(ns|nanoseconds|seconds|Hz|dB|per cent|fraction|share|0 .*to 1)\b")
PURE_NUMBER = re.compile(r"\b(correlation|coherence|coefficient|r squared)\b")


def test_the_plugin_has_the_elements_of_the_design():
    assert {factory.get_name() for factory in elements_page.factories()} == set(ELEMENTS.split())


@pytest.mark.parametrize("name", ELEMENTS.split())
def test_inspect_gives_each_property_its_unit_range_and_default(run, name):
    said = run("gst-inspect-1.0", name).stdout
    assert re.search(r"Klass +(Filter/(Analyzer|Effect|Converter)/Audio|Visualization)\n", said)
    assert re.search(r"Description +(\S+ ){4}", said)
    (element,) = [factory.create() for factory in elements_page.factories() if factory.get_name() == name]
    for spec in elements_page.properties(element):
        entry = re.search(rf"\n  {spec.name} *: .*(\n {{4}}.*)+", said)[0]
        assert len(spec.blurb.split()) >= 2, entry
        assert "Default: " in entry or "Boxed pointer" in entry
        assert element.get_property(spec.name) == getattr(spec, "default_value", None), entry
        assert all(choice.value_name != choice.value_nick for choice in elements_page.choices(spec)), entry
        if spec.flags & GObject.ParamFlags.WRITABLE:
            assert "changeable" in entry
        if spec.value_type in (GObject.TYPE_DOUBLE, GObject.TYPE_UINT64):
            assert UNIT.search(spec.blurb) or PURE_NUMBER.search(spec.blurb), entry
        if hasattr(spec, "minimum"):
            assert "Range: " in entry
            assert spec.name == "interval" or -1e15 < spec.minimum < spec.maximum < 1e15, entry


def test_the_elements_page_is_current():
    assert (ROOT / "docs/reference/elements.md").read_text() == elements_page.page(), f"run: {elements_page.REGENERATE}"


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manuals_have_the_options_that_help_has(rt60, run, command):
    options = set(re.findall(r"^  (?:-., )?(--\S+)", rt60(command, "--help").stdout, re.M)) - {"--help"}
    typeset = run("groff", "-man", "-Tascii", "-P-cbou", "-rLL=2000n", "-ww", BUILD / "tools/rt60/rt60.1")
    assert typeset.stderr == ""
    own = [command, "report"] if command == "survey" else [command]
    shared = ["choosing an estimator"] if "--bands" in options else []
    sections = [re.search(rf"^{title}\n(?: .*\n|\n)*", typeset.stdout, re.M | re.I)[0] for title in own + shared]
    assert set(re.findall(r"^ {7}(?:-., )?(--\S+)", "".join(sections), re.M)) == options
    pages = [f"command/{name}.md" for name in own] + (["command.md"] if shared else [])
    text = "".join((ROOT / "docs/reference" / page).read_text() for page in pages)
    assert set(re.findall(r"^\| `(?:-.`, `)?(--[a-z0-9-]+)", text, re.M)) == options


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("d", "dereverb"),
        ("estimate --me", "--method"),
        ("estimate --method c", "cepstrum coherence"),
        ("estimate --format = j", "json"),
        ("dereverb --method ", "auto mask spectral studio wpe"),
        ("report --o", "--output"),
        ("report ta", ""),
        ("monitor --device r", "room.monitor"),
    ],
)
def test_completion(run, request, typed, offered):
    if "--device" in typed:
        request.getfixturevalue("server")
    script = """
        source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _rt60 "$1" "${@: -1}" "${@: -2:1}"; echo ${COMPREPLY[*]}
    """
    assert (
        run("bash", "-c", script, ROOT / "tools/rt60/completion.bash", COMMAND, *typed.split(" ")).stdout
        == offered + "\n"
    )

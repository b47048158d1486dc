"""Lists every name that a user's program can rely on, a line each, as the build in RT60_BUILD has them.

At a release: /usr/bin/python3 -m tests.support.interface > tests/command/released.txt
"""

import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

import soundfile

from lab import product
from lab.pages import elements
from lab.pages.elements import GObject, Gst
from lab.simulate import demo

FIELD = re.compile(r"([\w-]+)=\((\w+)\)")


def _printed(*words):
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def _of_elements():
    for factory in elements.factories():
        element, name = factory.create(), factory.get_name()
        yield f"element {name}"
        for template in factory.get_static_pad_templates():
            for caps in ("rate=8000,channels=1", "rate=192000,channels=32"):
                if Gst.Caps.from_string(f"audio/x-raw,format=F32LE,layout=interleaved,{caps}").can_intersect(
                    template.get_caps()
                ):
                    yield f"pad {name} {template.name_template} F32LE,{caps}"
        for spec in elements.properties(element):
            yield f"property {name} {spec.name} {GObject.type_fundamental(spec.value_type).name}"
            if spec.flags & GObject.ParamFlags.WRITABLE:
                yield f"writable {name} {spec.name}"
            yield from (f"choice {name} {spec.name} {c.value_nick}={int(c)}" for c in elements.choices(spec))
        owner = element.__gtype__
        while owner.name.startswith("GstRt60"):
            yield from (f"signal {name} {signal}" for signal in GObject.signal_list_names(owner))
            owner = owner.parent


def _of_options():
    for command in re.findall(r"^  ([a-z]+) ", _printed(product.COMMAND, "--help"), re.M):
        yield f"command {command}"
        usage = _printed(product.COMMAND, command, "--help")
        for letter, option, value in re.findall(r"^  (?:(-.), )?(--\S+) ?(.*)", usage, re.M):
            yield from (f"flag {command} {flag}" for flag in (letter, option) if flag)
            yield from (f"flag {command} {option} {choice}" for choice in value.split("|") if "|" in value)


def _of_results(folder):
    sounds = {"talk": demo.recording(0.6, 1)[0], "claps": demo.claps(0.6, 6)}
    for name, audio in sounds.items():
        soundfile.write(folder / f"{name}.wav", audio, demo.SAMPLE_RATE, "FLOAT")
    for method, sound, line in [
        ("auto", "talk", "rt60"),
        ("ml", "talk", "rt60ml"),
        ("ml --set mode=online", "talk", "rt60ml mode=online"),
        ("ml --bands octave", "talk", "rt60filterbank ! rt60ml"),
        ("slope", "talk", "rt60filterbank ! rt60envelope ! rt60slope"),
        ("cepstrum", "talk", "rt60cepstrum"),
        ("coherence", "claps", "rt60coherence"),
        ("schroeder", "claps", "rt60schroeder"),
    ]:
        path = str(folder / f"{sound}.wav")
        call = [product.COMMAND, "estimate", "--method", *method.split(), path, "--format"]
        result = json.loads(_printed(*call, "json", "--every", "100"))
        yield from (f"json {method}: {key} {type(value).__name__}" for key, value in result.items())
        columns = _printed(*call, "csv").splitlines()[0].split(",")
        yield from (f"csv {method}: {index} {column}" for index, column in enumerate(columns))
        said = _printed("gst-launch-1.0", "-m", *f"filesrc location={path} ! wavparse ! {line} ! fakesink".split())
        for message, fields in re.findall(r"\(element\): (rt60[\w-]*), (.*)", said):
            yield from (f"field {line}: {message} {name} {kind}" for name, kind in FIELD.findall(fields))


def _of_library():
    table = _printed("nm", "--dynamic", "--defined-only", product.BUILD / "api/librt60.so.0")
    yield from (f"symbol {name}" for name in re.findall(r" T (\S+)", table))
    installed = json.loads(_printed("meson", "introspect", "--installed", product.BUILD))
    for source, target in installed.items():
        if target.endswith(".h"):
            name = target.split("include/")[-1]
            yield from (
                f"header {name}: {text}" for text in re.findall(r"^\w.*\(.*\);$", Path(source).read_text(), re.M)
            )


def listing():
    with tempfile.TemporaryDirectory() as folder:
        return sorted({*_of_elements(), *_of_options(), *_of_results(Path(folder)), *_of_library()})


if __name__ == "__main__":
    os.environ.update(product.ENVIRONMENT)
    print(*listing(), sep="\n")

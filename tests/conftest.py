"""Fixtures for the tests of the command and of whole pipelines."""

import json
import os
import subprocess

import pytest
import soundfile

from tests.support.programs import BUILD, COMMAND
from tools.demo import SAMPLE_RATE, recording


@pytest.fixture(scope="session", autouse=True)
def _environment():
    os.environ["GST_PLUGIN_PATH"] = str(BUILD / "gst")
    os.environ["GST_REGISTRY"] = str(BUILD / "registry.bin")
    os.environ["G_DEBUG"] = "fatal-criticals"


def _run(*words, status=0, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, timeout=300, **({"text": True} | options))
    if status is not None and done.returncode != status:
        pytest.fail(f"exit status {done.returncode}, not {status}: {done.stderr}")
    return done


@pytest.fixture(scope="session")
def run():
    """Runs a program, checks its exit status (unless `status` is None), and returns the CompletedProcess."""
    return _run


@pytest.fixture(scope="session")
def rt60():
    """The same for the built command: rt60("estimate", path, status=1)."""
    return lambda *words, **options: _run(COMMAND, *words, **options)


@pytest.fixture(scope="session")
def estimate(rt60):
    """`rt60 estimate --format json ...` as a list of dictionaries."""

    def call(*words, **options):
        printed = rt60("estimate", "--format", "json", *words, **options).stdout
        return [json.loads(line) for line in printed.splitlines()]

    return call


@pytest.fixture(scope="session")
def talk(tmp_path_factory):
    """A FLAC file of real speech in a simulated room of 0.6 s: mono, 16 kHz, half a minute."""
    path = tmp_path_factory.mktemp("talk") / "talk.flac"
    soundfile.write(path, recording(0.6, seed=1)[0], SAMPLE_RATE)
    return path

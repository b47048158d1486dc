"""rt60 monitor, on sound played in real time through a private PulseAudio server."""

import contextlib
import json
import re
import signal
import subprocess
from datetime import UTC, datetime

import numpy as np
import pytest
import soundfile

from tests.support.monitor import Monitor
from tests.support.programs import COMMAND, wait_until
from tests.support.terminal import Terminal

ELEMENTS = {"pulsesrc": "pulsesrc device=room.monitor", "alsasrc": "alsasrc device=room"}


@contextlib.contextmanager
def launch(log, source):
    """Runs a launch line with `source` and rt60. Gives a function that ends it and returns its final answer."""

    def finish():
        process.send_signal(signal.SIGINT)
        process.wait(60)
        return float(re.search(r"final=\(boolean\)true, rt60=\(double\)([\d.]+)", log.read_text())[1])

    line = f"gst-launch-1.0 -e -m {source} buffer-time=1000000 ! audioconvert ! rt60 ! fakesink"
    with open(log, "w") as output, subprocess.Popen(line.split(), stdout=output) as process:
        try:
            yield finish
        finally:
            process.kill()


@pytest.fixture
def excerpt(talk, tmp_path):
    def write(seconds, gain=1):
        path = tmp_path / f"{seconds}-{gain}.wav"
        soundfile.write(path, np.clip(gain * soundfile.read(talk)[0][: seconds * 16000], -1, 1), 16000, "FLOAT")
        return path

    return write


@pytest.mark.slow
def test_the_live_answer_is_the_files(server, estimate, talk, tmp_path):
    inputs = {"pulse": "room.monitor", "alsa": "room"}
    with contextlib.ExitStack() as stack:
        monitors = [
            stack.enter_context(
                Monitor(tmp_path / (source + method), "--source", source, "--device", device, "--method", method)
            )
            for source, device in inputs.items()
            for method in ("auto", "ml")
        ]
        launched = [stack.enter_context(launch(tmp_path / name, source)) for name, source in ELEMENTS.items()]
        for monitor in monitors:
            monitor.wait_for(status="silence")
        server.wait_for_listeners(len(monitors) + len(launched))
        server.play(talk).wait()
        by_elements = [finish() for finish in launched]
        finals = [monitor.stop() for monitor in monitors]
    expected = [estimate("--method", method, talk)[0]["rt60"] for method in ("auto", "ml")]
    print("live:", [final["rt60"] for final in finals], by_elements, "file:", expected)
    assert [final["rt60"] for final in finals] == pytest.approx(2 * expected, rel=0.05)
    assert by_elements == pytest.approx([expected[0]] * 2, rel=0.05)
    assert [monitor.errors() for monitor in monitors] == [""] * 4
    assert np.diff([line["seconds"] for line in monitors[0].results()[:-1]]) == pytest.approx(0.25, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("source", "what"), [("pulse", "server"), ("pulse", "device"), ("alsa", "server")])
def test_reconnects_and_keeps_what_it_knew(server, excerpt, tmp_path, source, what):
    device = "room" if source == "alsa" else "room.monitor"
    with Monitor(tmp_path, "--source", source, "--device", device, "--method", "ml") as monitor:
        monitor.wait_for(status="silence")
        server.play(excerpt(5)).wait()
        before = monitor.wait_for(status="ok")
        server.stop() if what == "server" else server.unplug(server.room)
        monitor.wait_for(input="lost")
        away = monitor.wait_for(input="lost")
        assert f"rt60: lost {source}:{device}: " in monitor.errors()
        server.start() if what == "server" else server.plug("room")
        wait_until(lambda: monitor.results()[-1]["seconds"] > away["seconds"] + 1)
        after = monitor.stop(signal.SIGTERM)
    assert monitor.errors().endswith(f"rt60: listening to {source}:{device} again\n")
    assert after["input"] != "lost"
    assert after["age"] > away["age"] > 0
    assert [away["rt60"], after["rt60"]] == pytest.approx([before["rt60"]] * 2, rel=0.1)


def test_ctrl_c_ends_it_while_the_server_is_away(server, tmp_path):
    with Monitor(tmp_path) as monitor:
        monitor.wait_for(status="silence")
        server.stop()
        monitor.wait_for(input="lost")
        final = monitor.stop()
    assert (final["input"], final["level"], final["rt60"]) == ("lost", None, None)
    assert abs((datetime.now(UTC) - datetime.fromisoformat(final["time"])).total_seconds()) < 600


def test_a_quiet_room_is_not_called_faint(server, tmp_path):
    soundfile.write(tmp_path / "hiss.wav", 2e-4 * np.random.default_rng(1).standard_normal(4 * 16000), 16000, "FLOAT")
    with Monitor(tmp_path) as monitor:
        monitor.wait_for(status="silence")
        server.play(tmp_path / "hiss.wav").wait()
        monitor.stop()
    assert -70 < max(line["peak"] or -100 for line in monitor.results()) < -55
    assert {line["input"] for line in monitor.results()} == {"ok"}


def test_the_level_is_the_signals(server, tmp_path):
    soundfile.write(tmp_path / "tone.wav", 0.1 * np.sin(np.arange(3 * 16000) * 0.3), 16000, "FLOAT")
    with Monitor(tmp_path) as monitor:
        monitor.wait_for(status="silence")
        server.play(tmp_path / "tone.wav").wait()
        monitor.stop()
    heard = [(line["peak"], line["level"]) for line in monitor.results() if line["level"] is not None]
    assert np.median(heard, axis=0) == pytest.approx([-20, -23.01], abs=0.1)


@pytest.mark.slow
def test_the_display_updates_in_place(server, excerpt):
    with Terminal([COMMAND, "monitor"]) as terminal:
        terminal.wait_for("Waiting for sound")
        server.play(excerpt(6, gain=0.002))
        terminal.wait_for("too faint")
        terminal.type(b"\n\nkeys\n")
        server.play(excerpt(6))
        terminal.wait_for("interval")
        server.play(excerpt(1, gain=100))
        terminal.wait_for("clipping")
        server.stop()
        terminal.wait_for("trying to reconnect")
        terminal.type(b"\x03")
        assert terminal.finish() == 0
        assert terminal.echoes()
    screen = terminal.text()
    assert screen.startswith("pulse:default, method auto")
    assert len(re.findall(r"RT60 +\d\.\d\d s +\(90 % interval", screen)) == 1
    assert len(re.findall(r"\d+ Hz +#+\.* +\d\.\d\d s", screen)) == 6
    assert screen.endswith("This is the final result.")


def test_the_display_fits_a_small_terminal(server):
    with Terminal([COMMAND, "monitor", "--duration", "1"], columns=20, rows=6) as terminal:
        assert terminal.finish() == 0
    assert [line.split()[:1] for line in terminal.text().splitlines()] == [
        ["pulse:default,"],
        [],
        ["RT60"],
        ["125"],
        ["250"],
    ]


def test_a_pipe_gets_a_row_an_interval(server, rt60):
    lines = rt60("monitor", "--duration", 2, "--every", 0.2).stdout.splitlines()
    assert lines[0].split()[:3] == ["input", "time", "RT60"]
    assert [line.split()[:2] for line in lines[2:4]] == [["ok", "0.2"], ["ok", "0.4"]]


def test_lists_the_inputs(server, rt60):
    server.control("load-module", "module-remap-source", "source_name=microphone", "master=room.monitor")
    names = [line.split()[0] for line in rt60("monitor", "--list-devices").stdout.splitlines()]
    lines = rt60("monitor", "--list-devices", "--format", "json").stdout.splitlines()
    assert sorted(names) == ["microphone", "room.monitor", "speaker.monitor"]
    assert [json.loads(line)["device"] for line in lines] == names
    assert re.search("^room +The room$", rt60("monitor", "--source", "alsa", "--list-devices").stdout, re.M)


def test_a_wrong_device_gets_one_line(server, rt60):
    assert re.fullmatch(
        "rt60: cannot listen to pulse:attic: .*\n", rt60("monitor", "--device", "attic", status=1).stderr
    )
    said = rt60("monitor", "--source", "alsa", "--device", "attic", status=1).stderr
    assert re.fullmatch("rt60: cannot listen to alsa:attic: .*\n", said)


@pytest.mark.parametrize("words", [[], ["--list-devices"]])
def test_no_server_gets_one_line(rt60, words):
    done = rt60("monitor", *words, status=1)
    assert re.fullmatch("rt60: .*--source.*\n", done.stderr)
    assert done.stdout == ""

"""rt60 monitor left to itself: its metrics, its unit, and the real programs that read it, all on loopback."""

import contextlib
import json
import os
import re
import shlex
import shutil
import socket
import subprocess
import urllib.request

import pytest
import soundfile

from tests.support.monitor import Monitor
from tests.support.programs import BUILD, COMMAND, ROOT, wait_until

LABEL = 'Room "2"\\\nété'


def program(name):
    """One of the servers that scripts/test unpacks, or else the system's."""
    found = shutil.which(name, path=f"{BUILD}/servers/usr/bin:{BUILD}/servers/usr/sbin:{os.environ['PATH']}")
    assert found, f"{name} is missing: run scripts/test"
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_open(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def serving(port, *words):
    with subprocess.Popen(words, stderr=subprocess.DEVNULL) as process:
        try:
            wait_until(lambda: is_open(port))
            yield
        finally:
            process.kill()


def samples(text):
    """Metric name: its values."""
    found = {}
    for name, value in re.findall(r"^(\w+)(?:\{.*\})? (\S+)$", text, re.M):
        found.setdefault(name, []).append(float(value))
    return found


@pytest.mark.slow
def test_node_exporter_serves_the_monitors_figures(server, run, talk, tmp_path):
    soundfile.write(tmp_path / "talk.wav", soundfile.read(talk, 5 * 16000)[0], 16000)
    folder, port = tmp_path / "textfiles", free_port()
    folder.mkdir()
    path = folder / "room.prom"
    with Monitor(tmp_path, "--label", LABEL, "--metrics", path) as monitor:
        monitor.wait_for(status="silence")
        with open(path) as held:
            server.play(tmp_path / "talk.wav").wait()
            monitor.wait_for(status="ok")
            early = held.read()  # A reader keeps the whole file that it opened.
        assert samples(path.read_text())["rt60_input_up"] == [1]
        final = monitor.stop()
    assert "rt60_reverberation_time_seconds" not in samples(early)
    assert (final["label"], final["device"]) == (LABEL, "room.monitor")
    assert os.listdir(folder) == ["room.prom"]
    for text in (early, path.read_text()):
        run(program("promtool"), "check", "metrics", input=text)

    options = f"--web.listen-address=127.0.0.1:{port} --collector.disable-defaults --collector.textfile".split()
    with serving(port, program("prometheus-node-exporter"), *options, f"--collector.textfile.directory={folder}"):
        page = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://127.0.0.1:{port}/metrics")
        text = page.read().decode()
    scraped = samples(text)
    assert scraped["node_textfile_scrape_error"] == scraped["rt60_input_up"] == [0]
    assert scraped["rt60_reverberation_time_seconds"] == [final["rt60"]]
    assert scraped["rt60_estimate_age_seconds"] == [final["age"]]
    assert sorted(scraped["rt60_band_reverberation_time_seconds"]) == sorted(final["bands"].values())
    assert 'label="Room \\"2\\"\\\\\\nété"' in text


@pytest.mark.parametrize(("name", "cause"), [("absent/room.prom", "cannot write"), (".", "not a regular file")])
def test_metrics_that_cannot_be_kept_are_an_error_at_once(rt60, tmp_path, name, cause):
    assert cause in rt60("monitor", "--wait", "--metrics", tmp_path / name, status=1).stderr


def test_a_later_failure_is_told_once_and_outlived(server, tmp_path):
    folder = tmp_path / "textfiles"
    folder.mkdir()
    with Monitor(tmp_path, "--metrics", folder / "room.prom") as monitor:
        monitor.wait_for(status="silence")
        folder.rename(tmp_path / "moved")
        for _ in range(3):
            monitor.wait_for(status="silence")
        folder.mkdir()
        wait_until((folder / "room.prom").exists)
        monitor.stop()
    assert monitor.errors().count("cannot write") == 1


def test_the_manuals_pipe_reaches_a_broker(server, run, tmp_path):
    port = free_port()
    (tmp_path / "broker.conf").write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\n")
    (line,) = re.findall(r"^rt60 monitor .*mosquitto_pub .*", (ROOT / "docs/guide/watch-rooms.md").read_text(), re.M)
    address = f"-h 127.0.0.1 -p {port}"
    line = line.replace("-h BROKER", address).replace("--every 60", "--every 0.2 --duration 1")
    with serving(port, program("mosquitto"), "-c", tmp_path / "broker.conf"):
        run("bash", "-o", "pipefail", "-c", line, env=os.environ | {"PATH": f"{COMMAND.parent}:{os.environ['PATH']}"})
        kept = run("mosquitto_sub", *address.split(), "-t", "rt60/kitchen", "-C", 1, "-W", 60).stdout
    assert json.loads(kept).items() >= {"label": "kitchen", "rt60": None, "age": None}.items()


def test_the_unit_waits_for_its_input(installed, server, run, tmp_path):
    (template,) = installed.root.rglob("rt60-monitor@.service")
    unit = tmp_path / "rt60-monitor@attic.service"
    unit.write_text(re.sub(r"ExecStart=\S+", f"ExecStart={COMMAND}", template.read_text()))
    environment = os.environ | {"XDG_RUNTIME_DIR": str(tmp_path)}
    assert unit.name not in run("systemd-analyze", "--user", "--man=no", "verify", unit, env=environment).stderr

    line = re.search("^ExecStart=\\S+ monitor (.*)", unit.read_text(), re.M)[1]
    words = shlex.split(line.replace("%i", "attic").replace("$OPTIONS", "--device attic.monitor --every 0.25"))
    with Monitor(tmp_path, *words) as monitor:
        monitor.wait_for(input="lost", label="attic", device="attic.monitor")
        server.plug("attic")
        monitor.wait_for(input="ok", status="silence")
        monitor.stop()
    assert re.fullmatch("rt60: waiting for pulse:attic.monitor: .*\nrt60: listening to \\S+\n", monitor.errors())


def test_an_input_that_never_comes_still_ends_with_a_final_line(rt60):
    last = json.loads(rt60("monitor", "--wait", "--duration", 0.3, "--format", "json").stdout.splitlines()[-1])
    assert (last["input"], last["final"], last["label"], last["device"]) == ("lost", True, None, "default")

"""The C interface of librt60, through ctypes."""

import ctypes
import math
from ctypes import c_bool, c_char_p, c_double, c_int, c_size_t, c_void_p

import numpy as np
import pytest
import soundfile

from tests.support.programs import BUILD

SIGNATURES = {
    "version": (c_char_p,),
    "last_error": (c_char_p,),
    "estimator_new": (c_void_p, c_char_p, c_int, c_int, c_double),
    "estimator_free": (None, c_void_p),
    "estimator_feed": (c_bool, c_void_p, c_void_p, c_size_t),
    "estimator_skip": (c_bool, c_void_p, c_size_t),
    "estimator_finish": (c_bool, c_void_p),
    "estimator_read": (c_char_p, c_void_p),
    "estimator_get": (c_double, c_void_p, c_char_p),
    "estimator_reset": (c_bool, c_void_p),
    "dereverberator_new": (c_void_p, c_char_p, c_int, c_int),
    "dereverberator_free": (None, c_void_p),
    "dereverberator_process": (c_bool, c_void_p, c_void_p, c_void_p, c_size_t),
    "dereverberator_latency": (c_size_t, c_void_p),
    "dereverberator_set_amount": (c_bool, c_void_p, c_double),
    "dereverberator_set_rt60": (c_bool, c_void_p, c_double),
    "dereverberator_reset": (c_bool, c_void_p),
}


@pytest.fixture(scope="module")
def lib():
    library = ctypes.CDLL(str(BUILD / "api/librt60.so"))
    for name, (result, *arguments) in SIGNATURES.items():
        function = getattr(library, f"rt60_{name}")
        function.restype, function.argtypes = result, arguments
    return library


@pytest.mark.parametrize("method", ["auto", "ml", "cepstrum", "coherence", "schroeder"])
def test_gives_what_the_command_gives(lib, estimate, talk, balloon, tmp_path, method):
    mono = soundfile.read(balloon if method == "schroeder" else talk, dtype="float32")[0]
    audio = np.ascontiguousarray(np.c_[mono, np.roll(mono, 3)])
    soundfile.write(tmp_path / "two.wav", audio, 16000, "FLOAT")
    (expected,) = estimate("--method", method, tmp_path / "two.wav")
    estimator = lib.rt60_estimator_new(method.encode(), 16000, 2, 0)
    assert lib.rt60_estimator_feed(estimator, audio.ctypes.data, len(audio))
    assert lib.rt60_estimator_finish(estimator)
    assert lib.rt60_estimator_read(estimator).decode() == expected["status"]
    expected["rt60-1000"] = expected.get("bands", {}).get("1000")
    for name in ("rt60", "low", "high", "edt", "c50", "drr", "rt60-1000", "t30", "blocks", "nothing"):
        wanted = math.nan if expected.get(name) is None else expected[name]
        assert lib.rt60_estimator_get(estimator, name.encode()) == pytest.approx(wanted, abs=1e-4, nan_ok=True), name
    assert lib.rt60_estimator_reset(estimator)
    assert math.isnan(lib.rt60_estimator_get(estimator, b"rt60"))
    assert lib.rt60_estimator_skip(estimator, 16000)
    assert lib.rt60_estimator_read(estimator) == b"silence"
    lib.rt60_estimator_free(estimator)


@pytest.mark.parametrize("method", [b"auto", b"mask", b"spectral", b"wpe"])
def test_at_amount_0_the_output_is_the_input_late_by_the_latency(lib, method):
    audio = np.random.default_rng(1).standard_normal((9000, 2), np.float32)
    dereverberator = lib.rt60_dereverberator_new(method, 16000, 2)
    latency = lib.rt60_dereverberator_latency(dereverberator)
    assert lib.rt60_dereverberator_set_amount(dereverberator, 0)
    assert lib.rt60_dereverberator_set_rt60(dereverberator, 0.8)
    for _ in range(2):
        output = audio.copy()
        assert lib.rt60_dereverberator_process(dereverberator, output.ctypes.data, output.ctypes.data, len(audio))
        assert np.array_equal(output, np.pad(audio, ((latency, 0), (0, 0)))[: len(audio)])
        assert lib.rt60_dereverberator_reset(dereverberator)
    lib.rt60_dereverberator_free(dereverberator)


def test_a_wrong_call_fails_and_names_its_cause(lib):
    dereverberator = lib.rt60_dereverberator_new(b"spectral", 16000, 1)
    for name, arguments, cause in [
        ("estimator_new", (b"guess", 16000, 1, 0), b"'guess'"),
        ("estimator_new", (None, 16000, 1, 0), b"method is NULL"),
        ("estimator_new", (b"auto", 0, 1, 0), b"rate"),
        ("estimator_new", (b"ml", 16000, -1, 0), b"channels"),
        ("estimator_new", (b"ml", 16000, 1, math.nan), b"window"),
        ("estimator_feed", (None, None, 1), b"estimator is NULL"),
        ("dereverberator_new", (b"guess", 16000, 1), b"'guess'"),
        ("dereverberator_new", (b"auto", 16000, 0), b"channels"),
        ("dereverberator_process", (dereverberator, None, None, 1), b"input is NULL"),
        ("dereverberator_set_amount", (dereverberator, math.nan), b"amount"),
        ("dereverberator_set_rt60", (dereverberator, -1), b"reverberation time"),
    ]:
        assert not getattr(lib, f"rt60_{name}")(*arguments)
        assert cause in lib.rt60_last_error()
    assert lib.rt60_estimator_read(None) == b"error"
    lib.rt60_estimator_free(None)
    lib.rt60_dereverberator_free(dereverberator)


def test_the_version_is_the_commands(lib, rt60):
    assert rt60("--version").stdout == f"rt60 {lib.rt60_version().decode()}\n"

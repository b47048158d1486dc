#!/usr/bin/python3
"""Prints a recording's reverberation time, overall and by octave. Needs python3-gi and gir1.2-gstreamer-1.0.

./octaves.py talk.flac
"""

import sys

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402


def final_message(path: str) -> Gst.Structure:
    pipeline = Gst.parse_launch("filesrc name=file ! decodebin ! audioconvert ! rt60 ! fakesink")
    pipeline.get_by_name("file").set_property("location", path)
    pipeline.set_state(Gst.State.PLAYING)
    wanted = Gst.MessageType.ELEMENT | Gst.MessageType.ERROR
    try:
        while True:
            message = pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE, wanted)
            if message.type == Gst.MessageType.ERROR:
                sys.exit(message.parse_error()[0].message)
            if message.has_name("rt60") and message.get_structure().get_value("final"):
                return message.get_structure().copy()
    finally:
        pipeline.set_state(Gst.State.NULL)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    Gst.init(None)
    result = final_message(sys.argv[1])
    if result.get_value("status") != "ok":
        sys.exit(f"no estimate: {result.get_value('status')}")
    print(f"overall: {result.get_value('rt60'):.2f} s")
    for centre in (125, 250, 500, 1000, 2000, 4000):
        if result.has_field(f"rt60-{centre}"):
            print(f"{centre} Hz: {result.get_value(f'rt60-{centre}'):.2f} s")


if __name__ == "__main__":
    main()

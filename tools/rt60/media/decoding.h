#pragma once

#include <atomic>
#include <string>

#include "base/pointers.h"

namespace rt60::command {

/// False for standard input, a named pipe or a device.
bool can_be_read_twice(const std::string& path);

/// Sets up a source, a decodebin and an audioconvert to give a file's first audio track, and steers them past the
/// faults of GStreamer's parsers. It must live until they have stopped.
struct Decoding {
  /// Throws std::runtime_error if the file cannot be read.
  Decoding(const std::string& path, GstElement* source, GstElement* decoder, GstElement* converter);

  gst::Ptr<GstPad> outlet;  ///< The converter's sink pad.
  gst::CapsPtr caps;        ///< The track's own. Only for the streaming thread.
  std::atomic<bool> has_audio = false;
  bool ignores_wav_length = false;
};

}  // namespace rt60::command

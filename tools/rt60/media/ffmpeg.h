#pragma once

#include <memory>

#include "media/writer.h"

namespace rt60::command {

/// What the command does with FFmpeg's libraries. They take a tenth of a second and 20 MB to load, so this is
/// implemented in a module, media/ffmpeg, that is loaded by the first file that needs it.
struct Ffmpeg {
  /// Opens the audio track with this number, from 1. With `runs_on`, the length in a WAV header is ignored.
  std::unique_ptr<Reader> (*open)(ByteSource& source, int track, bool runs_on);
  /// What the file holds beside that track, but for the parts that Metadata keeps as they are stored.
  Metadata (*read_metadata)(ByteSource& source, int track);
  std::unique_ptr<Writer> (*open_writer)(const Encoding& encoding, const Descriptor& file);
  /// The bytes of an ID3v2 tag.
  std::string (*id3_tag)(const Metadata& metadata);
};

/// Throws std::runtime_error if the module cannot be loaded.
const Ffmpeg& ffmpeg();

}  // namespace rt60::command

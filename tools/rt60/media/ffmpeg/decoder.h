#pragma once

#include <memory>

#include "media/byte_source.h"
#include "media/reader.h"

namespace rt60::command::av {

/// Ffmpeg::open. If the file has audio but that track cannot be decoded, the reader has no channels, and its flaw is a
/// sentence on why.
std::unique_ptr<Reader> open_decoder(ByteSource& source, int track, bool runs_on);

}  // namespace rt60::command::av

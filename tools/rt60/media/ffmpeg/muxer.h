#pragma once

#include <memory>

#include "media/writer.h"

namespace rt60::command::av {

/// Ffmpeg::open_writer and Ffmpeg::id3_tag.
std::unique_ptr<Writer> open_muxer(const Encoding& encoding, const Descriptor& file);
std::string id3_tag(const Metadata& metadata);

}  // namespace rt60::command::av

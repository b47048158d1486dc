#pragma once

#include <memory>

#include "media/writer.h"

namespace rt60::command {

/// Writes FLAC with libFLAC, which has every depth, as FFmpeg has not.
std::unique_ptr<Writer> open_flac_writer(const Encoding& encoding, const Descriptor& file);

}  // namespace rt60::command

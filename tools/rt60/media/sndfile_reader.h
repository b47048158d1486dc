#pragma once

#include <memory>

#include "media/byte_source.h"
#include "media/reader.h"
#include "media/wav_header.h"

namespace rt60::command {

/// Reads WAV, AIFF, CAF and the other files of plain samples with libsndfile. Null if it is not one that libsndfile
/// reads whole. `wav` is the source's header, if it has one.
std::unique_ptr<Reader> open_with_sndfile(ByteSource& source, const std::optional<WavHeader>& wav);

}  // namespace rt60::command

#pragma once

#include <memory>

#include "media/byte_source.h"
#include "media/metadata.h"
#include "media/reader.h"

namespace rt60::command {

/// The comment that holds a FLAC file's channel mask.
inline constexpr const char* flac_mask_comment = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";
/// The bit of a metadata block's type that marks the last one.
inline constexpr int flac_last_block = 0x80;

/// Reads FLAC with libFLAC, which tells of damage and of a change of format, as libsndfile does not.
std::unique_ptr<Reader> open_flac(ByteSource& source);

/// A FLAC file's metadata, but for the blocks that tell of its coded audio.
std::vector<Metadata::Block> flac_blocks(ByteSource& source);

}  // namespace rt60::command

#pragma once

#include <memory>

#include "media/writer.h"

namespace rt60::command {

/// The most bytes of audio that we put under a header that counts in 32 bits. The rest is room for tags.
inline constexpr std::uint64_t most_in_32_bits = 0xFFFFFFFF - (1 << 20);

/// Writes WAV, or RF64 for a type with no limit. libsndfile would not write to a pipe, or keep a mask that names only
/// some of the channels. In a pipe, the header has the track's stated length or else a stand-in.
std::unique_ptr<Writer> open_wav_writer(const Encoding& encoding, const Descriptor& file);

/// A whole WAV file of floats.
std::string wav_bytes(std::span<const float> samples, int rate, int channels);

}  // namespace rt60::command

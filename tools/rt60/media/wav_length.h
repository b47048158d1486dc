#pragma once

// A WAV header states the length of its audio, and a parser stops there. But a recorder that crashed has not brought
// it up to date, a program that writes to a pipe cannot, and past 4 GB it does not fit.

#include <cstdint>
#include <string>
#include <string_view>

namespace rt60::command {

enum class WavLength : std::uint8_t {
  fine,       ///< Or the file is no WAV file.
  odd,        ///< An odd number of bytes, so a padding byte follows.
  too_short,  ///< The audio goes on past it.
};

WavLength wav_file_length(const std::string& path);

/// Whether a stream that starts with these bytes is WAV with a stand-in for its length.
bool wav_stream_has_no_length(std::string_view start);

}  // namespace rt60::command

#pragma once

#include <string>
#include <vector>

#include "media/capture.h"
#include "media/reader.h"

namespace rt60::command {

/// What the microphone heard of one sweep.
struct Take {
  AudioFormat format;
  std::vector<float> samples;  ///< Interleaved.
  float peak = 0;
};

/// Plays a sweep of `seconds` with a peak of `level` dB on `speaker` (empty for the default of the input's sound
/// system), and records until the room has fallen silent. Throws std::runtime_error.
Take play_and_record(const Input& input, const std::string& speaker, double seconds, double level);

}  // namespace rt60::command

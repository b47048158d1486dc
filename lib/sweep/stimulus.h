#pragma once

#include <vector>

namespace rt60::sweep {

inline constexpr double shortest_stimulus = 2;  ///< Seconds.
inline constexpr double longest_stimulus = 30;

/// The exponential sweep that we play: from 35 Hz to 16 kHz, which covers the octaves from 63 Hz to 8 kHz, faded in
/// and out beyond those. `amplitude` is its peak, and `rate` at least 32000 Hz.
std::vector<float> stimulus(double seconds, int rate, double amplitude);

}  // namespace rt60::sweep

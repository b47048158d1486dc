#pragma once

#include <cmath>
#include <span>

namespace rt60 {

/// Far past full scale (1), and past 32-bit integers stored as floats, yet sums of squares stay finite.
inline constexpr float max_sample = 1e10F;

/// False for NaN, infinities and absurd values.
inline bool usable(float sample) { return std::abs(sample) <= max_sample; }

bool all_usable(std::span<const float> samples) noexcept;

/// Adds the square of each interleaved sample to its channel's sum, in order of time.
void add_squares(std::span<const float> samples, std::span<float> sums) noexcept;

}  // namespace rt60

#pragma once

#include <bit>
#include <cstdint>
#include <numbers>

namespace rt60 {

/// The natural logarithm of a positive normal number to 1e-5, in a form that vectorises as std::log does not.
/// Zero gives -88.
[[gnu::always_inline]] inline float fast_log(float value) {
  constexpr int mantissa_bits = 23;
  constexpr auto root_half = std::bit_cast<std::int32_t>(std::numbers::sqrt2_v<float> / 2);
  const auto bits = std::bit_cast<std::int32_t>(value);
  const std::int32_t exponent = (bits - root_half) >> mantissa_bits;
  const auto mantissa = std::bit_cast<float>(bits - exponent * (1 << mantissa_bits));
  const float z = (mantissa - 1) / (mantissa + 1);  // The mantissa's logarithm is 2 artanh z.
  return static_cast<float>(exponent) * std::numbers::ln2_v<float> + z * (2 + z * z * (2.0F / 3 + z * z * 0.4F));
}

}  // namespace rt60

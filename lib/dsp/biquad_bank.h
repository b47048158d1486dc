#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "dsp/biquad.h"

namespace rt60 {

/// Many cascades side by side, vectorised across them, in double precision. A frame holds a sample for each.
class BiquadBank {
 public:
  explicit BiquadBank(const std::vector<Sections>& filters);

  [[nodiscard]] std::size_t size() const { return size_; }

  /// Runs one signal through every filter. `frames` holds size() samples for each of `in`.
  void split(std::span<const float> in, std::span<float> frames);
  /// Runs each column of `frames` through its own filter, in place, from the last frame to the first.
  void filter_backwards(std::span<float> frames);
  void reset();

  static constexpr std::size_t width = 4;  ///< Doubles in an AVX register.
  /// One section of `width` neighbouring filters.
  struct alignas(width * sizeof(double)) Stage {
    std::array<double, width> b0, b1, b2, a1, a2, s1, s2;
  };

 private:
  std::size_t size_;
  std::vector<std::size_t> depths_;  // Sections in each group of `width` filters.
  std::vector<Stage> stages_;
};

}  // namespace rt60

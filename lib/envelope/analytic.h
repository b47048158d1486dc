#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/fft.h"
#include "envelope/blocks.h"

namespace rt60::envelope {

/// The magnitude of the analytic signal. The Hilbert transformer is a linear-phase filter of 32 ms, true within 1.5 %
/// from 65 Hz to as far under half the rate.
class AnalyticMagnitude {
 public:
  AnalyticMagnitude(int rate, std::size_t channels);

  /// Works in place on interleaved frames.
  void process(std::span<float> samples);
  /// In frames.
  [[nodiscard]] std::size_t latency() const { return 3 * reach_; }
  void reset() { blocks_.reset(); }

 private:
  void transform(std::span<const float> input, std::span<float> output);

  std::size_t channels_;
  std::size_t reach_;  // Taps on each side of the middle one. A block is two reaches, and the transform four.
  RealFft fft_;
  std::vector<float> response_;  // The filter's spectrum is j times this.
  Blocks blocks_;
};

}  // namespace rt60::envelope

#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "dsp/biquad.h"
#include "envelope/blocks.h"

namespace rt60::envelope {

/// A first-order Butterworth low-pass on every channel. With zero phase it runs forwards, then backwards over blocks
/// with ten time constants of look-ahead, and is 6 dB down at the cutoff instead of 3.
class Smoother {
 public:
  /// `cutoff` is in Hz, under a quarter of the rate, so that what is positive stays so.
  Smoother(double cutoff, bool zero_phase, int rate, std::size_t channels);

  /// Works in place on interleaved frames.
  void process(std::span<float> samples);
  /// In frames.
  [[nodiscard]] std::size_t latency() const { return 2 * look_ahead_; }
  void reset();

 private:
  void run_backwards(std::span<const float> input, std::span<float> output);

  Biquad filter_;
  std::size_t look_ahead_;
  std::vector<float> forward_state_;
  std::vector<float> backward_state_;
  std::vector<float> unused_frame_;
  std::optional<Blocks> blocks_;
};

}  // namespace rt60::envelope

#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "core/format.h"
#include "dsp/fft.h"

namespace rt60::sweep {

/// The power in each quarter of an octave from 200 Hz to 3.8 kHz, summed over the channels, about every 16 ms. It is
/// rough, so as to be cheap enough to run on all sound: much of what lies above 4 kHz is folded down.
class QuarterOctaves {
 public:
  static constexpr std::size_t count = 17;
  using Powers = std::array<float, count>;

  explicit QuarterOctaves(const Format& format);

  /// Hz at which a band starts.
  static double lower_edge(std::size_t band);
  /// Input frames between results. Result n is centred on frame n * hop().
  [[nodiscard]] std::size_t hop() const { return factor_ * half; }
  /// Frames still to come before the next result.
  [[nodiscard]] std::size_t wanted() const { return hop() - filled_; }

  /// Takes at most wanted() interleaved frames. True if they complete a result.
  bool add(std::span<const float> samples);
  [[nodiscard]] const Powers& powers() const { return powers_; }
  void reset();

 private:
  static constexpr std::size_t half = 128;

  void add_channel(std::size_t channel);

  std::size_t channels_;
  std::size_t factor_;  // Input frames to one sample of the transform.
  RealFft fft_;
  std::array<float, 2 * half> window_{};
  std::array<std::size_t, count + 1> edges_{};  // Bins.
  std::vector<float> input_;                    // A hop for each channel, and lanes to spare.
  std::vector<float> ones_;
  std::vector<float> previous_;  // For each channel, the last hop at the lower rate.
  std::size_t filled_ = 0;
  Powers powers_{};
};

}  // namespace rt60::sweep

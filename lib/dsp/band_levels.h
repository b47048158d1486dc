#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/format.h"

namespace rt60 {

/// Each band's level in dB, about 200 times a second: the mean square of a waveform or of its envelope, smoothed as by
/// an 80 Hz low-pass. The power of the audio channels is added, so polarity and dead channels do not matter.
class BandLevels {
 public:
  /// The level of digital silence. Nothing is lower.
  static constexpr double silence = -190;

  explicit BandLevels(const Format& format);

  /// Frames from one set of levels to the next, and the same in seconds.
  [[nodiscard]] std::size_t hop() const { return hop_; }
  [[nodiscard]] double period() const { return period_; }
  /// Frames until the next set.
  [[nodiscard]] std::size_t missing() const { return hop_ - filled_; }

  /// Takes at most missing() interleaved frames. True if they complete a new set of levels().
  bool add(std::span<const float> samples);
  [[nodiscard]] std::span<const double> levels() const { return levels_; }
  void reset();

 private:
  void finish_hop();

  bool in_decibels_;
  std::size_t hop_;
  double period_;
  std::size_t filled_ = 0;
  std::vector<float> sums_;  // For each channel.
  std::vector<double> power_;
  std::vector<double> levels_;
};

}  // namespace rt60

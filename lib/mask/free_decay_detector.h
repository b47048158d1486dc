#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "dsp/sliding_line.h"

namespace rt60::mask {

/// Tells from one band's levels which moments are free decay.
///
/// Grindlay's rule: the slope of the line around the moment is near the room's. Two things are added. A decay that has
/// been found goes on while the level stays under its line, since the next onset tilts the sliding line long before it
/// arrives. And none starts in the background noise, whose flutter has every slope.
class FreeDecayDetector {
 public:
  /// The line runs through `length` levels, of which `ahead` come after the moment that is judged.
  FreeDecayDetector(std::size_t length, std::size_t ahead);

  /// Takes the next level, in dB, and judges the moment `ahead` levels before it. `room_slope` is in dB a level, or 0
  /// if unknown. `tolerance` is a fraction of it.
  bool step(double level, double room_slope, double tolerance);
  void reset();

 private:
  void track_background(double level);
  [[nodiscard]] bool is_background(double level) const;

  SlidingLine sliding_;
  std::size_t ahead_;
  std::optional<double> decay_level_;  // dB, of the decay in progress.
  std::array<double, 32> stretch_means_{};
  std::size_t levels_ = 0;
  double stretch_sum_ = 0;
  std::optional<double> background_;  // dB.
};

}  // namespace rt60::mask

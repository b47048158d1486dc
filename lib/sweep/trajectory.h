#pragma once

#include <cmath>

namespace rt60::sweep {

/// When an exponential sweep passes each frequency. A player's clock that differs from the recorder's only changes
/// these two numbers, so it needs no correction of its own.
struct Trajectory {
  static constexpr double reference = 1000;  ///< Hz.

  double time = 0;   ///< Seconds at which it passes `reference`.
  double scale = 0;  ///< Seconds in which its frequency grows by a factor e.

  [[nodiscard]] double time_of(double frequency) const { return time + scale * std::log(frequency / reference); }
  [[nodiscard]] double frequency_at(double seconds) const { return reference * std::exp((seconds - time) / scale); }
};

}  // namespace rt60::sweep

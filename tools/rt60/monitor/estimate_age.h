#pragma once

#include "results/result.h"

namespace rt60::command {

/// The time since the last sound that counted. An estimator only knows the audio that it was given, so this adds the
/// time for which the input was away.
class EstimateAge {
 public:
  /// Takes each result. For a method that reports no `age`, the last sound that counted is the last that moved `rt60`.
  void take(const Result& result);
  void add_absence(double seconds) { away_ += seconds; }

  /// no_value while nothing has counted.
  [[nodiscard]] double seconds() const { return heard_ - renewed_ + away_; }

 private:
  double heard_ = 0;           // Seconds of audio,
  double renewed_ = no_value;  // and those up to the last sound that counted.
  double away_ = 0;
  double rt60_ = no_value;
};

}  // namespace rt60::command

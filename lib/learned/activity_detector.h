#pragma once

#include <span>

namespace rt60::learned {

/// Tells, far more cheaply than the network, when something starts over a steady background.
class ActivityDetector {
 public:
  /// Takes the next block at analysis_rate. True if some step of it stands out from the background.
  bool stirs(std::span<const float> samples);
  /// Makes the last block the background.
  void settle() { background_ = latest_; }

 private:
  double background_ = 0;  // Mean powers of a step.
  double latest_ = 0;
};

}  // namespace rt60::learned

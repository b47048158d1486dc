#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "media/reader.h"

namespace rt60::command::av {

/// Finds where a track's timestamps part from its count of frames for good, as at a dropout or through a drifting
/// clock, and passes over those that only jitter.
class SyncFinder {
 public:
  /// Takes the timestamp of the block that starts at `frame`, and adds to `points`.
  void take(std::uint64_t frame, double seconds, int rate, std::vector<SyncPoint>& points) {
    const double counted = static_cast<double>(frame) / rate;
    if (points.empty()) {
      offset_ = seconds - counted;
      points.push_back({0, offset_});
    }
    const double drift = seconds - counted - offset_;
    if (std::abs(drift) < tolerance) {
      since_.reset();
    } else if (!since_ || (drift > 0) != (least_ > 0)) {
      since_ = frame;
      least_ = drift;
    } else {
      least_ = std::abs(drift) < std::abs(least_) ? drift : least_;
      if (const double from = static_cast<double>(*since_) / rate; counted - from >= patience) {
        offset_ += least_;
        points.push_back({*since_, from + offset_});
        since_.reset();
      }
    }
  }

 private:
  static constexpr double tolerance = 0.008;  // Seconds: half a frame of a fast picture.
  static constexpr double patience = 0.5;

  double offset_ = 0;
  std::optional<std::uint64_t> since_;
  double least_ = 0;
};

}  // namespace rt60::command::av

#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "media/recording.h"
#include "results/result.h"
#include "sweep/screen.h"

namespace rt60::command {

using OnSamples = std::function<void(std::span<const float>)>;
/// Plays some sound from its start to its end.
using Sound = std::function<void(const OnSamples&)>;

/// Watches a recording go by, and measures it afterwards if it holds a sweep, an impulse response or interrupted noise.
/// Of a pipe, which cannot be read again, only the first minute is looked at.
class Recogniser {
 public:
  using Measure = std::function<Result(const std::string& method, const Sound& sound)>;

  /// The recording's rate is at least min_rate.
  explicit Recogniser(Recording& recording);

  void add(std::span<const float> samples);
  /// Empty if there is no test signal.
  std::optional<Result> measure(const Measure& measure_by);

 private:
  void replay(const OnSamples& on_samples);

  Recording& recording_;
  sweep::Screen screen_;
  bool may_hold_sweep_ = false;
  std::size_t most_kept_;
  std::vector<float> kept_;
};

}  // namespace rt60::command

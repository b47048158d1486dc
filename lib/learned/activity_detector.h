#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/format.h"

namespace rt60::learned {

/// Cuts the input into steps, and tells far more cheaply than the network whether anything happens in them.
class ActivityDetector {
 public:
  explicit ActivityDetector(const Format& format);

  /// Takes interleaved samples up to the end of the step in progress, and returns the rest.
  std::span<const float> feed(std::span<const float> samples);
  [[nodiscard]] bool has_whole_step() const { return held_ == samples_.size(); }
  /// Ends the step in progress, whole or not. Its samples stay valid until the next feed().
  std::span<const float> take_step();

  /// Whole steps since the level of some channel last moved away from its recent mean.
  [[nodiscard]] std::size_t steady_steps() const { return steady_steps_; }

  void reset();

 private:
  bool stirs();

  std::size_t lag_;  // Samples, and whole frames.
  std::vector<float> samples_;
  std::size_t held_ = 0;
  std::vector<float> sums_;          // Of squares. Sum k belongs to channel k modulo the channels.
  std::vector<double> backgrounds_;  // By channel.
  std::size_t steady_steps_ = 0;
};

}  // namespace rt60::learned

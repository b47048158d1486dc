#include "learned/activity_detector.h"

#include <algorithm>

#include "core/simd.h"
#include "learned/model.h"

namespace rt60::learned {
namespace {

constexpr std::size_t step_samples = frames_per_step * hop;
constexpr double least_rise = 1.6;  // 2 dB. Speech that the network can use stands out by more.
constexpr double following = 0.1;   // A block, towards a background that has become fainter.

// Of the differences between samples, since a rumble flutters and hides what is above it.
RT60_VECTOR_CLONES float step_power(const float* samples) noexcept {
  Lanes total{};
  for (std::size_t index = 0; index < step_samples; index += lanes) {
    const Lanes difference = load(samples + index + 1) - load(samples + index);
    total += difference * difference;
  }
  return sum(total);
}

}  // namespace

bool ActivityDetector::stirs(std::span<const float> samples) {
  const std::size_t steps = samples.empty() ? 0 : (samples.size() - 1) / step_samples;
  double loudest = 0;
  latest_ = 0;
  for (std::size_t step = 0; step < steps; ++step) {
    const double power = step_power(&samples[step * step_samples]);
    loudest = std::max(loudest, power);
    latest_ += power / static_cast<double>(steps);
  }
  background_ += following * std::min(latest_ - background_, 0.0);
  return loudest > least_rise * background_;
}

}  // namespace rt60::learned

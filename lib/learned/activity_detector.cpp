#include "learned/activity_detector.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/samples.h"
#include "core/simd.h"
#include "learned/model.h"

namespace rt60::learned {
namespace {

constexpr double least_ratio = 1.6;  // 2 dB. Speech that the network can use stands out by more.
constexpr double following = 0.1;    // Of the background, at each step.
constexpr double lag_rate = 24000;   // Hz. The filter below then passes 1 to 8 kHz.
constexpr std::size_t side_by_side = 4 * lanes;

// Through a band-pass of four taps, since a rumble flutters and a hiss hides what is under it.
RT60_VECTOR_CLONES void sum_squares(std::span<const float> samples, std::size_t lag, std::span<float> sums) noexcept {
  const std::size_t end = samples.size() - 3 * lag;
  const auto filtered = [&](std::size_t index) __attribute__((always_inline)) {
    const float* const at = &samples[index];
    return (load(at) + load(at + lag)) - (load(at + 2 * lag) + load(at + 3 * lag));
  };
  for (std::size_t first = 0; first < sums.size(); first += 2 * lanes) {
    Lanes left{};
    Lanes right{};
    for (std::size_t index = first; index + 2 * lanes <= end; index += sums.size()) {
      left += filtered(index) * filtered(index);
      right += filtered(index + lanes) * filtered(index + lanes);
    }
    store(&sums[first], left);
    store(&sums[first + lanes], right);
  }
}

}  // namespace

ActivityDetector::ActivityDetector(const Format& format)
    : lag_(std::max(std::lround(format.rate / lag_rate), 1L) * format.channels),
      samples_(std::lround(step_seconds * format.rate) * format.channels),
      sums_(side_by_side * format.channels),
      backgrounds_(format.channels) {}

std::span<const float> ActivityDetector::feed(std::span<const float> samples) {
  const std::size_t count = std::min(samples.size(), samples_.size() - held_);
  copy_samples(samples.first(count), samples_.data() + held_);
  held_ += count;
  return samples.subspan(count);
}

std::span<const float> ActivityDetector::take_step() {
  if (has_whole_step()) {
    steady_steps_ = stirs() ? 0 : steady_steps_ + 1;
  }
  return std::span(samples_).first(std::exchange(held_, 0));
}

bool ActivityDetector::stirs() {
  sum_squares(samples_, lag_, sums_);
  bool stirring = false;
  for (std::size_t channel = 0; channel < backgrounds_.size(); ++channel) {
    double power = 0;
    for (std::size_t index = channel; index < sums_.size(); index += backgrounds_.size()) {
      power += sums_[index];
    }
    double& background = backgrounds_[channel];
    stirring = stirring || power > least_ratio * background || background > least_ratio * power;
    // After a sound has stopped, the mean must come down much faster than by that share.
    background = background == 0 ? power : std::min(std::lerp(background, power, following), 2 * least_ratio * power);
  }
  return stirring;
}

void ActivityDetector::reset() {
  held_ = steady_steps_ = 0;
  std::ranges::fill(backgrounds_, 0.0);
}

}  // namespace rt60::learned

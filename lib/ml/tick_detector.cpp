#include "ml/tick_detector.h"

#include <algorithm>
#include <cmath>

namespace rt60::ml {
namespace {

constexpr std::size_t shortest_period = 40;  // Frames.
constexpr double memory = 1200;              // Frames.
constexpr float least_rise = 1.5F;           // Of an onset's amplitude over the level before it.
constexpr float following = 0.2F;
// On the corpus's training sounds, speech and clapping stay under 0.35, and five clocks in six are over this.
constexpr double least_correlation = 0.45;

}  // namespace

void TickDetector::step(float energy) {
  const float amplitude = std::sqrt(energy);
  const float onset = std::max(amplitude - least_rise * level_, 0.0F);
  level_ += following * (amplitude - level_);
  ++quiet_frames_;
  if (onset > 0) {
    const double kept = std::exp(-static_cast<double>(quiet_frames_) / memory);
    for (std::size_t index = 0; index < longest_period; ++index) {
      products_[index] = kept * products_[index] + static_cast<double>(onset) * onsets_[next_ + index];
    }
    squares_ = kept * squares_ + static_cast<double>(onset) * onset;
    quiet_frames_ = 0;
  }
  onsets_[next_] = onsets_[next_ + longest_period] = onset;
  next_ = (next_ + 1) % longest_period;
}

bool TickDetector::ticking() const {
  return *std::max_element(products_.begin(), products_.end() - shortest_period) > least_correlation * squares_;
}

}  // namespace rt60::ml

#include "mask/free_decay_detector.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace rt60::mask {
namespace {

// These were tuned on training speech and simulated percussion.
constexpr double onset_margin = 4;       // dB over a decay's line that end it.
constexpr double background_margin = 5;  // dB.

// The background is the quietest eighth of a second in the last four, once there has been one second.
constexpr std::size_t stretch_levels = 25;
constexpr std::size_t min_stretches = 8;

}  // namespace

FreeDecayDetector::FreeDecayDetector(std::size_t length, std::size_t ahead) : sliding_(length), ahead_(ahead) {}

void FreeDecayDetector::reset() {
  sliding_.clear();
  decay_level_.reset();
  background_.reset();
  levels_ = 0;
  stretch_sum_ = 0;
}

bool FreeDecayDetector::step(double level, double room_slope, double tolerance) {
  sliding_.add(level);
  track_background(level);
  if (!sliding_.full() || room_slope >= 0) {
    decay_level_.reset();
    return false;
  }
  const Line line = sliding_.line();
  const auto newest = static_cast<double>(sliding_.length() - 1);
  if (decay_level_) {
    *decay_level_ += room_slope;
  }
  if (std::abs(line.slope / room_slope - 1) < tolerance && (decay_level_ || !is_background(line.at(newest / 2)))) {
    decay_level_ = line.at(newest - static_cast<double>(ahead_));
  } else if (decay_level_ && sliding_.level(ahead_) > *decay_level_ + onset_margin) {
    decay_level_.reset();
  }
  return decay_level_.has_value();
}

void FreeDecayDetector::track_background(double level) {
  stretch_sum_ += level;
  if (++levels_ % stretch_levels != 0) {
    return;
  }
  const std::size_t stretches = levels_ / stretch_levels;
  stretch_means_[(stretches - 1) % stretch_means_.size()] = stretch_sum_ / stretch_levels;
  stretch_sum_ = 0;
  if (stretches >= min_stretches) {
    background_ = std::ranges::min(std::span(stretch_means_).first(std::min(stretches, stretch_means_.size())));
  }
}

bool FreeDecayDetector::is_background(double level) const {
  return background_ && level < *background_ + background_margin;
}

}  // namespace rt60::mask

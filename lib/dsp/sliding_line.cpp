#include "dsp/sliding_line.h"

#include <algorithm>
#include <cmath>

namespace rt60 {
namespace {

constexpr double steps_per_db = 256;

}  // namespace

void SlidingLine::add(double level) {
  const std::int64_t entering = std::llrint(level * steps_per_db);
  const std::int64_t leaving = levels_[oldest_];
  levels_[oldest_] = static_cast<std::int32_t>(entering);
  oldest_ = oldest_ + 1 < length() ? oldest_ + 1 : 0;
  count_ = std::min(count_ + 1, length());
  // Every level that stays moves down one place.
  sum_xy_ += static_cast<std::int64_t>(length() - 1) * entering - (sum_y_ - leaving);
  sum_y_ += entering - leaving;
  sum_yy_ += entering * entering - leaving * leaving;
}

void SlidingLine::clear() {
  if (count_ > 0) {
    std::ranges::fill(levels_, 0);
    count_ = 0;
    sum_y_ = sum_xy_ = sum_yy_ = 0;
  }
}

Line SlidingLine::line() const {
  const auto n = static_cast<double>(length());
  const double mean_x = (n - 1) / 2;
  const double sum_y = static_cast<double>(sum_y_) / steps_per_db;
  const double xx = n * (n * n - 1) / 12;
  const double xy = static_cast<double>(sum_xy_) / steps_per_db - mean_x * sum_y;
  const double yy = static_cast<double>(sum_yy_) / (steps_per_db * steps_per_db) - sum_y * sum_y / n;
  const double slope = xy / xx;
  return {.slope = slope,
          .intercept = sum_y / n - slope * mean_x,
          .correlation = yy > 0 ? xy / std::sqrt(xx * yy) : 0,
          .mean_squared_error = std::max(0.0, yy - slope * xy) / n};
}

double SlidingLine::level(std::size_t age) const {
  return levels_[(oldest_ + length() - 1 - age) % length()] / steps_per_db;
}

}  // namespace rt60

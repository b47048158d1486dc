#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "dsp/line_fit.h"

namespace rt60 {

/// The least-squares line through the last so many levels, at a constant cost a level whatever their number.
/// The running sums are whole numbers of 1/256 dB, so rounding errors do not pile up.
class SlidingLine {
 public:
  /// `length` is from 2 to 10,000 levels.
  explicit SlidingLine(std::size_t length) : levels_(length) {}

  /// `level` is in dB, within ±1000.
  void add(double level);
  void clear();

  [[nodiscard]] std::size_t length() const { return levels_.size(); }
  /// Whether length() levels have come since clear().
  [[nodiscard]] bool full() const { return count_ == levels_.size(); }
  /// With x counted in levels from the oldest. Only meaningful once full().
  [[nodiscard]] Line line() const;
  /// The level that came `age` (under length()) before the newest. Only meaningful once full().
  [[nodiscard]] double level(std::size_t age) const;

 private:
  std::vector<std::int32_t> levels_;  // A ring.
  std::size_t oldest_ = 0;
  std::size_t count_ = 0;
  std::int64_t sum_y_ = 0;
  std::int64_t sum_xy_ = 0;
  std::int64_t sum_yy_ = 0;
};

}  // namespace rt60

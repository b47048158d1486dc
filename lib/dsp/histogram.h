#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace rt60 {

/// Weighted counts in equal bins on a linear or logarithmic axis: order statistics in constant memory.
class Histogram {
 public:
  enum class Scale : std::uint8_t { linear, logarithmic };

  /// `low` and `high` are the outer edges; on a logarithmic axis both are positive.
  Histogram(double low, double high, std::size_t bins, Scale scale);

  /// A value outside the edges is ignored.
  void add(double value, double weight = 1);
  void add_to_bin(std::size_t bin, double weight = 1) { counts_[bin] += weight; }
  /// Adds the counts of a histogram with the same bins, times `weight`.
  void merge(const Histogram& other, double weight = 1);
  void clear();

  [[nodiscard]] std::span<const double> counts() const { return counts_; }
  [[nodiscard]] double total() const;
  /// The value at a position on the axis, counted in bins from the lower edge.
  [[nodiscard]] double value_at(double position) const;
  [[nodiscard]] double centre(std::size_t bin) const { return value_at(static_cast<double>(bin) + 0.5); }

  /// The value below which `share` (0 to 1) of the weight lies, interpolated within its bin. Empty with no weight.
  [[nodiscard]] std::optional<double> quantile(double share) const;

  /// The lowest local maximum that has at least `dominance` (0 to 1) of the highest count, placed between bin centres
  /// by a parabola. Empty with no weight.
  [[nodiscard]] std::optional<double> lowest_peak(double dominance) const;

 private:
  Scale scale_;
  double origin_;  // Both on the axis's own scale.
  double width_;
  std::vector<double> counts_;
};

}  // namespace rt60

#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

namespace rt60 {

/// y = intercept + slope * x.
struct Line {
  double slope = 0;
  double intercept = 0;
  double correlation = 0;         ///< Pearson's, -1 to 1; 0 if y is constant.
  double mean_squared_error = 0;  ///< Of the points about the line.

  [[nodiscard]] double at(double x) const { return intercept + slope * x; }
};

/// Weighted least squares, a point at a time. It keeps centred sums, so large offsets cost no precision.
class LineFit {
 public:
  /// `weight` must be positive.
  void add(double x, double y, double weight = 1) {
    weight_ += weight;
    const double dx = x - mean_x_;
    const double dy = y - mean_y_;
    const double share = weight / weight_;
    mean_x_ += dx * share;
    mean_y_ += dy * share;
    xx_ += weight * dx * (x - mean_x_);
    xy_ += weight * dx * (y - mean_y_);
    yy_ += weight * dy * (y - mean_y_);
  }

  /// Empty until there are two different x.
  [[nodiscard]] std::optional<Line> line() const {
    if (!(xx_ > 0)) {
      return std::nullopt;
    }
    const double slope = xy_ / xx_;
    return Line{slope, mean_y_ - slope * mean_x_, yy_ > 0 ? xy_ / std::sqrt(xx_ * yy_) : 0,
                std::max(0.0, yy_ - slope * xy_) / weight_};
  }

 private:
  double weight_ = 0, mean_x_ = 0, mean_y_ = 0, xx_ = 0, xy_ = 0, yy_ = 0;
};

}  // namespace rt60

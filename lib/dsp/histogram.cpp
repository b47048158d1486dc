#include "dsp/histogram.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rt60 {
namespace {

double on_axis(double value, Histogram::Scale scale) {
  return scale == Histogram::Scale::linear ? value : std::log(value);
}

}  // namespace

Histogram::Histogram(double low, double high, std::size_t bins, Scale scale)
    : scale_(scale),
      origin_(on_axis(low, scale)),
      width_((on_axis(high, scale) - origin_) / static_cast<double>(bins)),
      counts_(bins) {}

void Histogram::add(double value, double weight) {
  const double position = (on_axis(value, scale_) - origin_) / width_;
  if (position >= 0 && position < static_cast<double>(counts_.size())) {
    counts_[static_cast<std::size_t>(position)] += weight;
  }
}

void Histogram::merge(const Histogram& other, double weight) {
  for (std::size_t bin = 0; bin < counts_.size(); ++bin) {
    counts_[bin] += weight * other.counts_[bin];
  }
}

void Histogram::clear() { std::ranges::fill(counts_, 0.0); }

double Histogram::total() const { return std::reduce(counts_.begin(), counts_.end(), 0.0); }

double Histogram::value_at(double position) const {
  const double value = origin_ + position * width_;
  return scale_ == Scale::linear ? value : std::exp(value);
}

std::optional<double> Histogram::quantile(double share) const {
  const double wanted = share * total();
  double below = 0;
  for (std::size_t bin = 0; bin < counts_.size(); ++bin) {
    if (counts_[bin] > 0 && below + counts_[bin] >= wanted) {
      return value_at(static_cast<double>(bin) + (wanted - below) / counts_[bin]);
    }
    below += counts_[bin];
  }
  return std::nullopt;
}

std::optional<double> Histogram::lowest_peak(double dominance) const {
  const double needed = dominance * *std::ranges::max_element(counts_);
  for (std::size_t bin = 0; bin < counts_.size(); ++bin) {
    const double left = bin > 0 ? counts_[bin - 1] : 0;
    const double here = counts_[bin];
    const double right = bin + 1 < counts_.size() ? counts_[bin + 1] : 0;
    if (here >= needed && here > left && here >= right) {
      return value_at(static_cast<double>(bin) + 0.5 + 0.5 * (right - left) / (2 * here - left - right));
    }
  }
  return std::nullopt;
}

}  // namespace rt60

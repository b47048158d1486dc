#include "schroeder/energy_record.h"

#include <algorithm>
#include <cmath>

namespace rt60::schroeder {

EnergyRecord::EnergyRecord(std::size_t bands, std::size_t capacity, double step)
    : bands_(bands),
      capacity_(capacity),
      step_(step),
      values_(std::make_unique_for_overwrite<float[]>(capacity * width())) {}  // NOLINT(*-avoid-c-arrays)

std::size_t EnergyRecord::rows_in(double seconds) const { return std::lround(std::max(seconds, 0.0) / step_); }

double EnergyRecord::mean(std::size_t band, std::size_t first, std::size_t last) const {
  double total = 0;
  for (std::size_t index = first; index < last; ++index) {
    total += row(index)[band];
  }
  return total / static_cast<double>(last - first);
}

void EnergyRecord::append(std::span<const float> row) { std::ranges::copy(row, &values_[size_++ * width()]); }

void EnergyRecord::keep_last(std::size_t rows) {
  if (rows < size_) {
    std::copy(values_.get() + (size_ - rows) * width(), values_.get() + size_ * width(), values_.get());
    size_ = rows;
  }
}

void EnergyRecord::clear(std::size_t rows) {
  std::fill_n(values_.get(), rows * width(), 0.0F);
  size_ = rows;
}

}  // namespace rt60::schroeder

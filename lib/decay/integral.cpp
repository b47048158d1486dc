#include "decay/integral.h"

#include <algorithm>
#include <cmath>

namespace rt60::decay {

double level_of(double energy) { return 10 * std::log10(std::max(energy, 1e-60)); }

Integral::Integral(std::size_t capacity) : remaining_(capacity + 1) {}

void Integral::assign(std::span<const float> energy, double step) {
  size_ = std::min(energy.size(), remaining_.size() - 1);
  step_ = step;
  double total = remaining_[size_] = 0;
  for (std::size_t index = size_; index > 0; --index) {
    total += energy[index - 1];
    remaining_[index - 1] = total;
  }
}

std::size_t Integral::index(double seconds) const {
  return static_cast<std::size_t>(std::clamp(std::round(seconds / step_), 0.0, static_cast<double>(size_)));
}

}  // namespace rt60::decay

#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace rt60::decay {

/// 10 log10 of an energy, finite even for zero.
double level_of(double energy);

/// Schroeder's backward integral of a response, from which the mean energy of any stretch follows in constant time.
/// Only the constructor allocates, here and in the rest of this folder.
class Integral {
 public:
  /// `capacity` is the most steps that assign() keeps.
  explicit Integral(std::size_t capacity);

  /// `energy` starts at the response's onset. Each entry is a squared sample, or a sum of them, and lasts `step`
  /// seconds.
  void assign(std::span<const float> energy, double step);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] double step() const { return step_; }
  /// Seconds at which entry `index` starts.
  [[nodiscard]] double time(std::size_t index) const { return static_cast<double>(index) * step_; }
  /// The entry boundary nearest to `seconds`, from 0 to size().
  [[nodiscard]] std::size_t index(double seconds) const;

  /// The energy from entry `index` (0 to size()) on.
  [[nodiscard]] double from(std::size_t index) const { return remaining_[index]; }
  /// The mean energy of the entries from `first` up to `last`, which is greater.
  [[nodiscard]] double mean(std::size_t first, std::size_t last) const {
    return (from(first) - from(last)) / static_cast<double>(last - first);
  }

 private:
  std::vector<double> remaining_;
  std::size_t size_ = 0;
  double step_ = 1;
};

}  // namespace rt60::decay

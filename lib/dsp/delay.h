#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

namespace rt60 {

/// Delays samples by a fixed number. For interleaved audio that is frames times channels.
class Delay {
 public:
  explicit Delay(std::size_t samples) : ring_(samples) {}

  /// `in` and `out` are equally long and do not overlap.
  void process(std::span<const float> in, std::span<float> out) {
    if (ring_.empty()) {
      std::ranges::copy(in, out.begin());
      return;
    }
    for (std::size_t done = 0; done < in.size();) {
      const std::size_t count = std::min(in.size() - done, ring_.size() - oldest_);
      std::copy_n(&ring_[oldest_], count, &out[done]);
      std::copy_n(&in[done], count, &ring_[oldest_]);
      oldest_ = (oldest_ + count) % ring_.size();
      done += count;
    }
  }

  void reset() { std::ranges::fill(ring_, 0.0F); }

 private:
  std::vector<float> ring_;
  std::size_t oldest_ = 0;
};

}  // namespace rt60

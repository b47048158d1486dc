#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace rt60 {

/// Applies a gain to some channels of a recording, and turns them down together round each peak that would pass a
/// ceiling. It looks ahead by holding frames back, so it is for files and not for live sound.
class Limiter {
 public:
  /// A gain of 0 stands for a channel that passes untouched.
  Limiter(int rate, std::vector<float> gains, float ceiling);

  /// Takes interleaved frames, and returns those that are ready, valid until the next call.
  std::span<const float> process(std::span<const float> samples);
  /// Returns the rest.
  std::span<const float> finish();

 private:
  std::span<const float> release(std::size_t size);
  [[nodiscard]] float room_in(std::size_t from) const;

  std::vector<float> gains_;
  float ceiling_;
  std::size_t block_;  // Samples, over which the reduction moves in a straight line.
  std::vector<float> held_;
  std::vector<float> ready_;
  float reduction_ = 1;
};

}  // namespace rt60

#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

namespace rt60::envelope {

/// Gathers a stream into blocks that start at fixed places, however it is cut up. It delays the stream by one block.
class Blocks {
 public:
  /// Both count samples, not frames. Each block is seen with the `history` samples before it.
  Blocks(std::size_t block, std::size_t history) : input_(history + block), output_(block) {}

  /// Works in place. `work(history and block, result)` is called for each block that is complete.
  template <typename Work>
  void process(std::span<float> samples, Work&& work) {
    const std::size_t history = input_.size() - output_.size();
    while (!samples.empty()) {
      const std::size_t count = std::min(samples.size(), output_.size() - filled_);
      std::copy_n(samples.begin(), count, &input_[history + filled_]);
      std::copy_n(&output_[filled_], count, samples.begin());
      samples = samples.subspan(count);
      filled_ += count;
      if (filled_ == output_.size()) {
        work(std::span<const float>(input_), std::span(output_));
        std::shift_left(input_.begin(), input_.end(), static_cast<std::ptrdiff_t>(filled_));
        filled_ = 0;
      }
    }
  }

  void reset() {
    std::ranges::fill(input_, 0.0F);
    std::ranges::fill(output_, 0.0F);
    filled_ = 0;
  }

 private:
  std::vector<float> input_;
  std::vector<float> output_;
  std::size_t filled_ = 0;
};

}  // namespace rt60::envelope

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace rt60 {

/// Takes interleaved audio to another rate and splits it into channels, for analysis. A Kaiser-windowed sinc, -6 dB at
/// half the lower rate; with the default length it is flat to 0.42 of that rate and 70 dB down from 0.58 of it.
/// Output sample n belongs to the time n / to; it comes out once half a filter's length beyond that time has gone in.
/// With equal rates the samples pass unchanged.
class Resampler {
 public:
  /// Taps of one polyphase branch that lie eight samples apart, and where the input of the first starts.
  struct TapSet {
    std::size_t offset = 0;
    std::array<float, 4> taps{};
  };

  /// `length` is that of the filter, in samples at the lower rate. The transition band narrows in proportion.
  Resampler(int from, int to, int channels, int length = 28);

  /// Takes at most max_block frames. Returns how many samples each channel() now holds. With `only`, the other channels
  /// are taken as silent, which costs nothing.
  std::size_t process(std::span<const float> interleaved, std::optional<std::size_t> only = std::nullopt);

  /// The output of the last process().
  [[nodiscard]] std::span<const float> channel(int index) const { return {&output_[index * max_output_], produced_}; }

  /// The most that one process() yields.
  [[nodiscard]] std::size_t max_output() const { return max_output_; }

  void reset();

 private:
  void split_into_branches();
  void decimate(std::span<const float> input, std::span<float> output);

  std::size_t channels_;
  std::size_t up_;  // The ratio to / from in lowest terms.
  std::size_t down_;
  std::size_t taps_;  // 0 when the rates are equal.
  std::size_t phases_;
  std::size_t max_output_;
  std::vector<float> filters_;  // phases_ rows of taps_.
  std::vector<float> input_;    // A row a channel: held_ old samples, then room for a block.
  std::vector<float> output_;
  std::vector<std::uint32_t> starts_;  // For each output of a block: its first input, and its filter's first tap.
  std::vector<std::uint32_t> rows_;
  // A whole ratio takes the polyphase form: the input dealt into down_ rows.
  std::vector<float> branches_;
  std::vector<TapSet> tap_sets_;
  std::size_t held_ = 0;
  std::size_t phase_ = 0;  // Of the next output, in 1 / up_ input samples.
  std::size_t produced_ = 0;
};

}  // namespace rt60

#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace rt60::schroeder {

/// Takes a converter's constant offset out of each channel, as measured at the start of the stream. A high-pass filter
/// would give a strong direct sound a tail of its own, and the step at the start would still ring through the bands.
/// An offset that has plainly gone is measured again, so that a stream which starts with a fault recovers.
class Offsets {
 public:
  /// The first `frames` frames are measured.
  Offsets(std::size_t channels, std::size_t frames);

  [[nodiscard]] bool known() const { return held_ == opening_.size(); }
  /// While not known(): holds as many of `samples` as it still needs, and returns the rest.
  std::span<const float> hold(std::span<const float> samples);
  /// What was held.
  [[nodiscard]] std::span<const float> opening() const { return opening_; }

  /// At most `frames` frames without their offsets. Valid until the next call.
  std::span<const float> remove(std::span<const float> samples);
  void reset();

 private:
  struct Channel {
    float offset = 0;
    double sum = 0;
    double squares = 0;
    std::size_t count = 0;

    void add(double sample);
    /// The mean, if the samples added are little else; otherwise 0.
    [[nodiscard]] float constant() const;
    [[nodiscard]] bool is_stale() const;
  };

  std::vector<Channel> channels_;
  std::vector<float> opening_;
  std::vector<float> result_;
  std::size_t held_ = 0;
};

}  // namespace rt60::schroeder

#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>

namespace rt60::filterbank {

/// A linear part of a bank, for one channel of audio. A frame holds one sample, or one for each band.
class Filter {
 public:
  struct Shape {
    std::size_t inputs = 1;
    std::size_t outputs = 1;
    std::size_t latency = 0;  ///< Frames of pure delay, beyond the phase that the filter is meant to have.
  };

  explicit Filter(const Shape& shape) : shape_(shape) {}
  Filter(const Filter&) = delete;
  Filter& operator=(const Filter&) = delete;
  virtual ~Filter() = default;

  [[nodiscard]] const Shape& shape() const { return shape_; }

  /// Takes at most max_frames frames and gives as many. Does not allocate.
  virtual void process(std::span<const float> in, std::span<float> out) = 0;
  virtual void reset() = 0;

  static constexpr std::size_t max_frames = 256;  ///< Few enough for the bands to stay in the processor's cache.

 private:
  Shape shape_;
};

/// A finished design, from which each channel gets a filter of its own.
using Design = std::function<std::unique_ptr<Filter>()>;

/// The design of a filter of class `Kind` with these constructor arguments.
template <typename Kind, typename... Arguments>
Design design_of(const Arguments&... arguments) {
  return [=] { return std::make_unique<Kind>(arguments...); };
}

/// `first`, then `second`.
[[nodiscard]] Design series(const Design& first, const Design& second);
/// Adds up the bands of each frame.
[[nodiscard]] Design band_sum(std::size_t bands);

}  // namespace rt60::filterbank

#pragma once

#include <cstddef>

namespace rt60::network {

/// What a layer does to each step, which is a vector of floats. A patch of `inputs` values is taken at each of
/// `positions` places, `stride` values apart, from each of `taps` steps, `dilation` apart and ending with the present
/// one. The same weights turn every place's patches into `outputs` values. One position and one tap is a dense layer.
struct Shape {
  std::size_t inputs;
  std::size_t outputs;
  std::size_t positions;
  std::size_t stride;
  std::size_t taps;
  std::size_t dilation;
  bool rectified;  ///< Negative outputs become zero.
  bool residual;   ///< Then the present step's input is added.

  [[nodiscard]] std::size_t input_size() const { return (positions - 1) * stride + inputs; }
  [[nodiscard]] std::size_t output_size() const { return positions * outputs; }
  /// How many past steps it looks at.
  [[nodiscard]] std::size_t reach() const { return (taps - 1) * dilation; }
};

}  // namespace rt60::network

#pragma once

#include <cstddef>

namespace rt60::network {

/// What a layer does to a vector of floats. A patch of `inputs` values is taken at each of `positions` places, `stride`
/// values apart, and the same weights turn every patch into `outputs` values. One position is a dense layer.
struct Shape {
  std::size_t inputs;
  std::size_t outputs;
  std::size_t positions;
  std::size_t stride;
  bool rectified;  ///< Negative outputs become zero.
  bool residual;   ///< Then the input is added.

  [[nodiscard]] std::size_t input_size() const { return (positions - 1) * stride + inputs; }
  [[nodiscard]] std::size_t output_size() const { return positions * outputs; }
};

}  // namespace rt60::network

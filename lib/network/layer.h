#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "network/archive.h"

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

/// A causal convolution. It holds no state, so any number of streams and threads may share it.
class Layer {
 public:
  /// Reads NAME.shape (the members of Shape in order), NAME.weights (taps, oldest first, by inputs by outputs) and
  /// NAME.bias. Throws Error if they are missing or do not fit together.
  Layer(const Archive& archive, const std::string& name);

  [[nodiscard]] const Shape& shape() const { return shape_; }

  /// `input` holds reach() + `steps` steps, and `output` gets `steps`. The result for a step is the same, to the last
  /// bit, however many are done at once; five or more at once are quickest.
  void apply(const float* input, std::size_t steps, float* output) const;

 private:
  Shape shape_;
  std::vector<float> panels_;  // For each group of outputs: their biases, then their weights in order of use.
};

}  // namespace rt60::network

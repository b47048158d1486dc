#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "network/archive.h"
#include "network/product.h"
#include "network/shape.h"

namespace rt60::network {

/// A convolution along frequency, or a dense layer. It holds no state, so any number of streams and threads may share
/// it.
class Layer {
 public:
  /// Reads NAME.shape (the members of Shape in order), NAME.weights (inputs by outputs) and NAME.bias.
  /// Throws Error if they are missing or do not fit together.
  Layer(const Archive& archive, const std::string& name);

  [[nodiscard]] const Shape& shape() const { return shape_; }

  void apply(const float* input, float* output) const;

 private:
  Shape shape_;
  Product product_;
  std::vector<float> biases_;  // Repeated for each position.
};

}  // namespace rt60::network

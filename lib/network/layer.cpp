#include "network/layer.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/error.h"
#include "core/simd.h"

namespace rt60::network {
namespace {

constexpr float largest_dimension = 16384;

Shape read_shape(const Archive& archive, const std::string& name) {
  const auto values = archive.array(name + ".shape", 6);
  const auto size = [&](std::size_t index) {
    if (values[index] < 1 || values[index] > largest_dimension || values[index] != std::floor(values[index])) {
      throw Error("The network's layer '" + name + "' has an impossible size.");
    }
    return static_cast<std::size_t>(values[index]);
  };
  const Shape shape{size(0), size(1), size(2), size(3), values[4] != 0, values[5] != 0};
  if (shape.residual && shape.input_size() != shape.output_size()) {
    throw Error("The network's layer '" + name + "' adds its input to an output of another size.");
  }
  return shape;
}

RT60_VECTOR_CLONES void activate(const Shape& shape, std::span<const float> biases, const float* input,
                                 float* output) noexcept {
  const float least = shape.rectified ? 0 : -std::numeric_limits<float>::infinity();
  const bool residual = shape.residual;
  for (std::size_t index = 0; index < biases.size(); ++index) {
    output[index] = std::max(output[index] + biases[index], least) + (residual ? input[index] : 0);
  }
}

}  // namespace

Layer::Layer(const Archive& archive, const std::string& name)
    : shape_(read_shape(archive, name)),
      product_(shape_, archive.array(name + ".weights", shape_.inputs * shape_.outputs)) {
  const auto bias = archive.array(name + ".bias", shape_.outputs);
  for (std::size_t position = 0; position < shape_.positions; ++position) {
    biases_.insert(biases_.end(), bias.begin(), bias.end());
  }
}

void Layer::apply(const float* input, float* output) const {
  product_.apply(input, output);
  activate(shape_, biases_, input, output);
}

}  // namespace rt60::network

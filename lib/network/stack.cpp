#include "network/stack.h"

#include <algorithm>

#include "core/error.h"

namespace rt60::network {

Stack::Scratch::Scratch(const Stack& stack) {
  std::size_t widest = 0;
  for (const Layer& layer : stack.layers_) {
    widest = std::max(widest, layer.shape().output_size());
  }
  values_.fill(std::vector<float>(widest));
}

Stack::Stack(const Archive& archive, const std::string& name) {
  const auto next = [&] { return name + "." + std::to_string(layers_.size()); };
  while (layers_.empty() || archive.has(next() + ".shape")) {
    Layer layer(archive, next());
    if (!layers_.empty() && output_size() != layer.shape().input_size()) {
      throw Error("The network's layer '" + next() + "' does not fit the one before it.");
    }
    layers_.push_back(std::move(layer));
  }
}

std::span<const float> Stack::apply(const float* input, Scratch& scratch) const {
  for (std::size_t index = 0; index < layers_.size(); ++index) {
    float* const output = scratch.values_[index % 2].data();
    layers_[index].apply(input, output);
    input = output;
  }
  return {input, output_size()};
}

}  // namespace rt60::network

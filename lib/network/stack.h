#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "network/layer.h"

namespace rt60::network {

/// Layers, each of which feeds the next.
class Stack {
 public:
  /// Room for what passes between the layers.
  class Scratch {
   public:
    explicit Scratch(const Stack& stack);

   private:
    friend Stack;
    std::array<std::vector<float>, 2> values_;
  };

  /// Reads NAME.0, NAME.1 and so on. Throws Error if there is none, or one does not fit the next.
  Stack(const Archive& archive, const std::string& name);

  [[nodiscard]] std::size_t input_size() const { return layers_.front().shape().input_size(); }
  [[nodiscard]] std::size_t output_size() const { return layers_.back().shape().output_size(); }

  /// The result lies in `scratch`. Does not allocate.
  std::span<const float> apply(const float* input, Scratch& scratch) const;

 private:
  std::vector<Layer> layers_;
};

}  // namespace rt60::network

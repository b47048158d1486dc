#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "network/shape.h"

namespace rt60::network {

/// A layer's patches times its weights, in 16 bits, which halves both the work and the memory that it passes through.
///
/// The weights are rounded to 1/32000 of the greatest length that those of any output have as a vector. With AVX2, so
/// are the inputs, against their own length. No sum can then overflow 32 bits.
class Product {
 public:
  /// `weights` are inputs by outputs.
  Product(const Shape& shape, std::span<const float> weights);

  void apply(const float* input, float* output) const;

 private:
  Shape shape_;
  float unit_ = 0;                    // Of the weights.
  std::vector<std::int16_t> panels_;  // By 16 outputs, then by pair of inputs, then by output.
};

}  // namespace rt60::network

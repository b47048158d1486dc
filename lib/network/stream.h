#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "network/layer.h"

namespace rt60::network {

/// Layers, each of which feeds the next.
using Stack = std::vector<Layer>;

/// The layers NAME.0, NAME.1 and so on. Throws Error if there is none, or one does not fit the next.
Stack read_stack(const Archive& archive, const std::string& name);

/// Throws Error unless `stack` takes and gives these many values a step.
void require_sizes(const Stack& stack, std::size_t inputs, std::size_t outputs);

/// Runs a stack over a signal of any length, keeping just the past that its layers look at.
class Stream {
 public:
  /// `stack` must outlive the stream.
  Stream(const Stack& stack, std::size_t max_steps);

  /// Room for `max_steps` steps, to be filled before process().
  [[nodiscard]] std::span<float> input();

  /// Takes the first `steps` steps of input(). The result holds as many, until the next call. Does not allocate.
  std::span<const float> process(std::size_t steps);

  /// Makes every layer's past zeros, as at the start.
  void reset();

 private:
  [[nodiscard]] std::span<float> present(std::size_t layer);

  const Stack* stack_;
  std::vector<std::vector<float>> buffers_;  // Each layer's past and present input, then the last one's output.
};

}  // namespace rt60::network

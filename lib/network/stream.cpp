#include "network/stream.h"

#include <algorithm>

#include "core/error.h"

namespace rt60::network {

Stack read_stack(const Archive& archive, const std::string& name) {
  Stack stack;
  const auto next = [&] { return name + "." + std::to_string(stack.size()); };
  while (stack.empty() || archive.has(next() + ".shape")) {
    Layer layer(archive, next());
    if (!stack.empty() && stack.back().shape().output_size() != layer.shape().input_size()) {
      throw Error("The network's layer '" + next() + "' does not fit the one before it.");
    }
    stack.push_back(std::move(layer));
  }
  return stack;
}

void require_sizes(const Stack& stack, std::size_t inputs, std::size_t outputs) {
  if (stack.front().shape().input_size() != inputs || stack.back().shape().output_size() != outputs) {
    throw Error("The weights are those of a network with other inputs or outputs.");
  }
}

Stream::Stream(const Stack& stack, std::size_t max_steps) : stack_(&stack) {
  for (const Layer& layer : stack) {
    buffers_.emplace_back((layer.shape().reach() + max_steps) * layer.shape().input_size());
  }
  buffers_.emplace_back(max_steps * stack.back().shape().output_size());
}

std::span<float> Stream::present(std::size_t layer) {
  if (layer == stack_->size()) {
    return buffers_.back();
  }
  const Shape& shape = (*stack_)[layer].shape();
  return std::span(buffers_[layer]).subspan(shape.reach() * shape.input_size());
}

std::span<float> Stream::input() { return present(0); }

std::span<const float> Stream::process(std::size_t steps) {
  for (std::size_t index = 0; steps > 0 && index < stack_->size(); ++index) {
    const Layer& layer = (*stack_)[index];
    float* const buffer = buffers_[index].data();
    layer.apply(buffer, steps, present(index + 1).data());
    const std::size_t size = layer.shape().input_size();
    std::copy(buffer + steps * size, buffer + (steps + layer.shape().reach()) * size, buffer);
  }
  return std::span(buffers_.back()).first(steps * stack_->back().shape().output_size());
}

void Stream::reset() {
  for (std::vector<float>& buffer : buffers_) {
    std::ranges::fill(buffer, 0.0F);
  }
}

}  // namespace rt60::network

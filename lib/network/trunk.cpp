#include "network/trunk.h"

#include <algorithm>
#include <functional>

#include "core/error.h"
#include "core/simd.h"

namespace rt60::network {
namespace {

std::vector<Layer> read_layers(const Archive& archive, const std::string& name) {
  std::vector<Layer> layers;
  for (std::string next; archive.has((next = name + "." + std::to_string(layers.size())) + ".shape");) {
    layers.emplace_back(archive, next);
  }
  return layers;
}

void require(bool fits, const std::string& name) {
  if (!fits) {
    throw Error("The layers of the network's part '" + name + "' do not fit together.");
  }
}

/// The zeros on either side of `given` values that make them `taken`.
std::size_t margin_for(std::size_t taken, std::size_t given, const std::string& name) {
  require(taken >= given && (taken - given) % 2 == 0, name);
  return (taken - given) / 2;
}

/// A function of its own so that it is vectorised: a branch on each value's sign is wrongly predicted half the time.
RT60_VECTOR_CLONES void add_and_rectify(std::span<const float> addends, float* values) noexcept {
  for (std::size_t index = 0; index < addends.size(); ++index) {
    values[index] = std::max(values[index] + addends[index], 0.0F);
  }
}

}  // namespace

Trunk::State::State(const Trunk& trunk) : features_(trunk.output_size() + 2 * trunk.margin_) {
  for (const Block& block : trunk.blocks_) {
    if (block.memory) {
      memories_.emplace_back(*block.memory);
    }
  }
  scratch_.fill(std::vector<float>(trunk.widest_));
}

void Trunk::State::reset() { std::ranges::for_each(memories_, &Lstm::State::reset); }

Trunk::Trunk(const Archive& archive, const std::string& name, std::size_t inputs) : embed_(archive, name + ".embed") {
  const Shape& shape = embed_.shape();
  widest_ = std::max(inputs + 2 * margin_for(shape.input_size(), inputs, name), shape.output_size());
  const auto places = archive.array(name + ".places", shape.output_size());
  places_.assign(places.begin(), places.end());
  for (std::string next; next = name + "." + std::to_string(blocks_.size()),
                         archive.has(next + ".before.0.shape") || archive.has(next + ".memory.shape");) {
    add_block(archive, next);
  }
}

void Trunk::add_block(const Archive& archive, const std::string& name) {
  Block& block = blocks_.emplace_back();
  block.before = read_layers(archive, name + ".before");
  block.after = read_layers(archive, name + ".after");
  if (!block.before.empty()) {
    block.margin = margin_for(block.before.front().shape().input_size(), output_size(), name);
    margin_ = std::max(margin_, block.margin);
  }
  std::size_t size = output_size() + 2 * block.margin;
  const auto follow = [&](const Layer& layer) {
    require(layer.shape().input_size() == size, name);
    size = layer.shape().output_size();
    widest_ = std::max(widest_, size);
  };
  std::ranges::for_each(block.before, follow);
  if (archive.has(name + ".memory.shape")) {
    const Lstm& memory = block.memory.emplace(archive, name + ".memory");
    require(memory.input_size() == size, name);
    size = memory.output_size();
  }
  std::ranges::for_each(block.after, follow);
  require(size == output_size(), name);
}

std::span<const float> Trunk::apply(std::span<const float> input, State& state) const {
  const std::span<float> features(&state.features_[margin_], output_size());
  std::ranges::fill(state.scratch_[0], 0.0F);
  std::ranges::copy(input, &state.scratch_[0][(embed_.shape().input_size() - input.size()) / 2]);
  embed_.apply(state.scratch_[0].data(), features.data());
  add_and_rectify(places_, features.data());
  auto memory = state.memories_.begin();
  for (const Block& block : blocks_) {
    const float* values = features.data() - block.margin;
    const auto pass = [&](const Layer& layer) {
      float* const output = state.scratch_[values == state.scratch_[0].data() ? 1 : 0].data();
      layer.apply(values, output);
      values = output;
    };
    std::ranges::for_each(block.before, pass);
    if (block.memory) {
      values = block.memory->apply(values, *memory++).data();
    }
    std::ranges::for_each(block.after, pass);
    std::transform(features.begin(), features.end(), values, features.begin(), std::plus{});
  }
  return features;
}

}  // namespace rt60::network

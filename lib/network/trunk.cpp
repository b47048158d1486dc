#include "network/trunk.h"

#include <algorithm>
#include <functional>

#include "core/error.h"
#include "core/simd.h"

namespace rt60::network {
namespace {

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

Trunk::State::State(const Trunk& trunk)
    : input_(trunk.embed_.shape().input_size()), features_(trunk.output_size() + 2 * trunk.margin_) {
  for (const Block& block : trunk.blocks_) {
    if (block.before) {
      scratches_.emplace_back(*block.before);
    }
    if (block.memory) {
      memories_.emplace_back(*block.memory);
    }
    if (block.after) {
      scratches_.emplace_back(*block.after);
    }
  }
}

void Trunk::State::reset() { std::ranges::for_each(memories_, &Lstm::State::reset); }

Trunk::Trunk(const Archive& archive, const std::string& name, std::size_t inputs)
    : embed_(archive, name + ".embed"), input_margin_(margin_for(embed_.shape().input_size(), inputs, name)) {
  const auto places = archive.array(name + ".places", embed_.shape().output_size());
  places_.assign(places.begin(), places.end());
  for (std::string next; next = name + "." + std::to_string(blocks_.size()),
                         archive.has(next + ".before.0.shape") || archive.has(next + ".memory.shape");) {
    add_block(archive, next);
  }
}

void Trunk::add_block(const Archive& archive, const std::string& name) {
  Block& block = blocks_.emplace_back();
  std::size_t size = output_size();
  const auto follow = [&](const auto& part) {
    require(part.input_size() == size, name);
    size = part.output_size();
  };
  if (archive.has(name + ".before.0.shape")) {
    const Stack& before = block.before.emplace(archive, name + ".before");
    block.margin = margin_for(before.input_size(), size, name);
    margin_ = std::max(margin_, block.margin);
    size = before.output_size();
  }
  if (archive.has(name + ".memory.shape")) {
    follow(block.memory.emplace(archive, name + ".memory"));
  }
  if (archive.has(name + ".after.0.shape")) {
    follow(block.after.emplace(archive, name + ".after"));
  }
  require(size == output_size(), name);
}

std::span<const float> Trunk::apply(std::span<const float> input, State& state) const {
  const std::span<float> features(&state.features_[margin_], output_size());
  std::ranges::copy(input, &state.input_[input_margin_]);
  embed_.apply(state.input_.data(), features.data());
  add_and_rectify(places_, features.data());
  auto memory = state.memories_.begin();
  auto scratch = state.scratches_.begin();
  for (const Block& block : blocks_) {
    const float* values = features.data() - block.margin;
    if (block.before) {
      values = block.before->apply(values, *scratch++).data();
    }
    if (block.memory) {
      values = block.memory->apply(values, *memory++).data();
    }
    if (block.after) {
      values = block.after->apply(values, *scratch++).data();
    }
    std::transform(features.begin(), features.end(), values, features.begin(), std::plus{});
  }
  return features;
}

}  // namespace rt60::network

#include "network/lstm.h"

#include <algorithm>

#include "core/error.h"
#include "core/simd.h"

namespace rt60::network {
namespace {

constexpr std::size_t gate_count = 4;

/// Lambert's continued fraction, cut after nine terms. It is within 0.00002, and a loop over it vectorises.
[[gnu::always_inline]] inline Lanes quick_tanh(const Lanes& wide) {
  constexpr float widest = 6.2F;
  const Lanes x = wide > widest ? Lanes{} + widest : wide < -widest ? Lanes{} - widest : wide;
  const Lanes s = x * x;
  return x * (34459425.0F + s * (4729725.0F + s * (135135.0F + s * (990.0F + s)))) /
         (34459425.0F + s * (16216200.0F + s * (945945.0F + s * (13860.0F + s * 45.0F))));
}

[[gnu::always_inline]] inline Lanes logistic(const float* x) { return 0.5F + 0.5F * quick_tanh(0.5F * load(x)); }

RT60_VECTOR_CLONES void open_gates(const float* gates, std::size_t size, float* cells, float* outputs) noexcept {
  for (std::size_t at = 0; at < size; at += lanes, gates += lanes) {
    const Lanes cell = logistic(gates + size) * load(cells + at) + logistic(gates) * quick_tanh(load(gates + 2 * size));
    store(cells + at, cell);
    store(outputs + at, logistic(gates + 3 * size) * quick_tanh(cell));
  }
}

}  // namespace

Lstm::State::State(const Lstm& lstm)
    : joined_(lstm.gates_.shape().input_size()),
      gates_(lstm.gates_.shape().output_size()),
      cells_(lstm.output_size()),
      outputs_(lstm.output_size()) {}

void Lstm::State::reset() {
  std::ranges::fill(cells_, 0.0F);
  std::ranges::fill(outputs_, 0.0F);
}

Lstm::Lstm(const Archive& archive, const std::string& name)
    : gates_(archive, name), outputs_(gates_.shape().outputs / gate_count), inputs_(gates_.shape().inputs - outputs_) {
  const Shape& shape = gates_.shape();
  if (shape.outputs % (gate_count * lanes) != 0 || shape.inputs <= outputs_ || shape.stride != shape.inputs ||
      shape.rectified || shape.residual) {
    throw Error("The network's layer '" + name + "' does not have the form of an LSTM.");
  }
}

std::span<const float> Lstm::apply(const float* input, State& state) const {
  const std::size_t positions = gates_.shape().positions;
  float* joined = state.joined_.data();
  for (std::size_t position = 0; position < positions; ++position) {
    joined = std::copy_n(input + position * inputs_, inputs_, joined);
    joined = std::copy_n(&state.outputs_[position * outputs_], outputs_, joined);
  }
  gates_.apply(state.joined_.data(), state.gates_.data());
  for (std::size_t at = 0; at < output_size(); at += outputs_) {
    open_gates(&state.gates_[gate_count * at], outputs_, &state.cells_[at], &state.outputs_[at]);
  }
  return state.outputs_;
}

}  // namespace rt60::network

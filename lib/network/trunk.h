#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "network/lstm.h"
#include "network/stack.h"

namespace rt60::network {

/// A residual network over a row of positions, such as the bands of a spectrum, that goes through time step by step.
/// Each block adds to the features what its dense layers, then its LSTM, then more dense layers make of them. It may
/// lack any of the three. A first layer that takes more values than there are features gets zeros on either side of
/// them.
class Trunk {
 public:
  /// What one stream remembers, and its scratch.
  class State {
   public:
    explicit State(const Trunk& trunk);
    void reset();

   private:
    friend Trunk;
    std::vector<Lstm::State> memories_;
    std::vector<Stack::Scratch> scratches_;
    std::vector<float> input_;  // This and the features have a margin of zeros at each end.
    std::vector<float> features_;
  };

  /// Reads the layer NAME.embed, the array NAME.places that is added to its output before that is rectified, and for
  /// each block K the Stack NAME.K.before, the Lstm NAME.K.memory and the Stack NAME.K.after. Throws Error if they do
  /// not fit together, or do not take `inputs` values.
  Trunk(const Archive& archive, const std::string& name, std::size_t inputs);

  [[nodiscard]] std::size_t output_size() const { return places_.size(); }

  /// One step. The result lies in `state` until the next. Does not allocate.
  std::span<const float> apply(std::span<const float> input, State& state) const;

 private:
  struct Block {
    std::optional<Stack> before;
    std::optional<Lstm> memory;
    std::optional<Stack> after;
    std::size_t margin = 0;
  };

  void add_block(const Archive& archive, const std::string& name);

  Layer embed_;
  std::size_t input_margin_;
  std::vector<float> places_;
  std::vector<Block> blocks_;
  std::size_t margin_ = 0;  // The widest of any block.
};

}  // namespace rt60::network

#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>

#include "learned/model.h"

namespace rt60::learned {

/// Runs the network's trunk over the frames of one channel, a step at a time. Only the constructor allocates.
class Listener {
 public:
  /// `model` must outlive the listener.
  explicit Listener(const EstimatorModel& model) : model_(&model), memory_(model.trunk) {}

  /// Takes frame `index` of the next step. The frames must come in order.
  void set(std::size_t index, std::span<const float, mel_bands> levels);
  [[nodiscard]] std::array<float, step_outputs> step();
  void reset();

 private:
  const EstimatorModel* model_;
  network::Trunk::State memory_;
  std::array<float, step_cues> cues_{};  // By band: the levels of its frames, then their changes.
  std::optional<std::array<float, mel_bands>> last_frame_;
};

}  // namespace rt60::learned

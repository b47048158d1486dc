#include "learned/listener.h"

#include <algorithm>

namespace rt60::learned {
namespace {

constexpr float change_scale = 3;

}  // namespace

// As `cues` in lab/train/estimator/model.py.
void Listener::set(std::size_t index, std::span<const float, mel_bands> levels) {
  const float* const before = last_frame_ ? last_frame_->data() : levels.data();
  for (std::size_t band = 0; band < mel_bands; ++band) {
    cues_[2 * band * frames_per_step + index] = levels[band];
    cues_[(2 * band + 1) * frames_per_step + index] = change_scale * (levels[band] - before[band]);
  }
  std::ranges::copy(levels, last_frame_.emplace().begin());
}

// As `Network.listen` there.
std::array<float, step_outputs> Listener::step() {
  const float* const features = model_->trunk.apply(cues_, memory_).data();
  std::array<float, value_count + gate_count> by_position;
  model_->evidence.apply(features, by_position.data());

  std::array<float, step_outputs> output;
  const std::size_t gates = gate_count / model_->evidence.shape().positions;  // Of a position.
  const float* next = by_position.data();
  for (std::size_t first = 0; first < gate_count; first += gates) {
    for (std::size_t row = 0; row < by_position.size(); row += gate_count, next += gates) {
      std::copy_n(next, gates, &output[row + first]);
    }
  }
  model_->speaking.apply(features, &output.back());
  return output;
}

void Listener::reset() {
  memory_.reset();
  last_frame_.reset();
}

}  // namespace rt60::learned

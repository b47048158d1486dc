#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace rt60::dereverb {

/// Finds the power in each bin that does not die away, and so is not reverberation: background noise and held notes.
/// Both are predictable from their own past, and would otherwise be taken out with the room.
class SteadySound {
 public:
  explicit SteadySound(std::size_t bins);

  /// Takes the next frame's power.
  void update(std::span<const float> power);
  void reset();

  /// The background, from the lowest level of the last seven seconds (Martin's minimum statistics).
  [[nodiscard]] std::span<const float> noise() const { return noise_; }
  /// The background or a note, whichever is stronger. A note has kept its level for an eighth of a second.
  [[nodiscard]] std::span<const float> power() const { return steady_; }

 private:
  void track_noise(std::span<const float> power);
  void find_notes(std::span<const float> power);

  std::size_t bins_;
  std::size_t frames_ = 0;
  std::vector<float> smoothed_;
  std::vector<float> minima_;  // A row for each stretch of frames, in a ring.
  std::vector<float> recent_;  // A row for each frame, in a ring.
  std::vector<float> highest_;
  std::vector<float> noise_;
  std::vector<float> steady_;
};

}  // namespace rt60::dereverb

#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "dereverb/stage.h"
#include "dsp/histogram.h"

namespace rt60::dereverb {

/// Predicts the power of late reverberation in each bin from the past power, after Lebart and Habets.
///
/// The room's decay gives the tail's shape but not its level, which depends on how close the talker is. The level is
/// measured instead: whenever the source pauses, all that is left is the tail, so a low quantile of the ratio of what
/// is heard to the tail's shape is the share of the sound that is late. It is near zero for a dry recording.
class LateReverberation {
 public:
  explicit LateReverberation(const Grid& grid);

  /// With no room the prediction is zero.
  void set_room(const std::optional<Room>& room);
  /// Takes the next frame's power, and the background's.
  void update(std::span<const float> power, std::span<const float> noise);
  /// Forgets the tail, but not its level.
  void reset();

  /// The prediction for the frame last given.
  [[nodiscard]] std::span<const float> power() const { return late_; }

 private:
  /// An octave, over which the level is measured.
  struct Band {
    std::size_t first;
    std::size_t end;
    Histogram ratios;  // dB.
    double max_share = 0;
  };

  void follow_tail(std::span<const float> power, std::span<const float> noise);
  void measure(Band& band, std::span<const float> power, std::span<const float> noise);
  [[nodiscard]] float share(const Band& band, double overall_db, double presence) const;

  Grid grid_;
  bool known_ = false;
  std::size_t frames_ = 0;
  std::vector<Band> bands_;
  Histogram all_ratios_;
  std::vector<float> decay_;  // Of power, in one hop.
  std::vector<float> early_;  // The power above the noise of the frames that still count as early, in a ring.
  std::vector<float> tail_;
  std::vector<float> late_;
};

}  // namespace rt60::dereverb

#pragma once

#include <array>

#include "learned/evidence.h"
#include "network/stack.h"

namespace rt60::learned {

/// What the network makes of some evidence.
struct Prediction {
  std::array<double, figure::count> values{};
  double below = 0;  ///< From the log of rt60 down to the lower end of its 90 % interval,
  double above = 0;  ///< and up to the higher.
  std::array<double, octave_centres.size()> octaves_below{};  ///< The same for each octave.
  std::array<double, octave_centres.size()> octaves_above{};
  std::array<double, sound::count> chances{};
  double chance_unheard = 0;  ///< That the sound is too dry to show its room.

  /// The chance of speech, claps or music, which are made to be heard and show a room best.
  [[nodiscard]] double chance_of_foreground() const;
  /// The likeliest of the sounds that are made in a room.
  [[nodiscard]] sound::Kind sound_in_room() const;
  [[nodiscard]] double width() const { return below + above; }
  [[nodiscard]] bool is_dry() const { return chance_unheard > 0.5; }
  /// How unlike the rooms are: the log of a ratio of reverberation times, or about one between a room and dry sound.
  [[nodiscard]] double distance_to(const Prediction& other) const;
  /// Moves the reverberation times some way towards that of the cepstral mean, in seconds, and narrows the interval
  /// where the two agree.
  void heed(double rt60);
};

/// Runs the network's head.
class RegressionHead {
 public:
  /// `model` must outlive the head.
  explicit RegressionHead(const EstimatorModel& model) : model_(&model), scratch_(model.head) {}

  /// Does not allocate.
  [[nodiscard]] Prediction predict(const Evidence& evidence);
  [[nodiscard]] const Calibration& calibration() const { return model_->calibration; }

 private:
  const EstimatorModel* model_;
  network::Stack::Scratch scratch_;
};

}  // namespace rt60::learned

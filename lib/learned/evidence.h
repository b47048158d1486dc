#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "learned/model.h"

namespace rt60::learned {

/// All that is kept of a stretch of sound. It is only sums, so stretches can be joined and parted.
struct Evidence {
  std::array<double, value_count + gate_count> sums{};  ///< Weighted values, then their weights.
  std::array<double, octave_centres.size()> octaves{};  ///< Of MelFrame::octaves.
  double seconds = 0;

  /// Takes one step's output of the trunk.
  void add_step(std::span<const float> step);
  /// Adds `share` times `other`.
  void merge(const Evidence& other, double share = 1);
  void scale(double factor);
  void clear() { *this = {}; }
};

/// What the network makes of some evidence.
struct Prediction {
  std::array<double, figure::count> values{};
  std::array<double, figure::count> margins{};  ///< Half widths of 90 % intervals, on the scale of `values`.
  std::array<double, sounds.size()> chances{};  ///< Of each sound.

  [[nodiscard]] double chance_of_nothing() const { return chances[0]; }
  /// The likeliest of `sounds` but for the first.
  [[nodiscard]] std::size_t sound() const;
  /// Moves the reverberation time some way towards that of the cepstral mean, in seconds.
  void heed(double rt60);
};

/// Runs the network's head.
class RegressionHead {
 public:
  /// `model` must outlive the head.
  explicit RegressionHead(const EstimatorModel& model) : model_(&model), layers_(model.head, 1) {}

  /// Does not allocate.
  [[nodiscard]] Prediction predict(const Evidence& evidence);

 private:
  const EstimatorModel* model_;
  network::Stream layers_;
};

}  // namespace rt60::learned

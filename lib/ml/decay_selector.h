#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "ml/band_energies.h"

namespace rt60::ml {

/// One stretch of falling sound.
struct Decay {
  double rt60;   ///< Seconds.
  double depth;  ///< dB from its peak to its end.
  double bend;   ///< ln of its second half's rate over its first half's: 0 for a true exponential.
};

/// Picks the stretches of one band over which the level keeps falling, and fits each over the noise floor.
class DecaySelector {
 public:
  static constexpr int frame_rate = 200;  ///< Hz.

  explicit DecaySelector(const AnalysisBand& band);

  /// Takes a frame's energy. Returns the decay that ended with it, if any. Zero, for digital silence, ends one.
  std::optional<Decay> step(float energy);
  /// Ends the decay in progress, and returns it if it counts. What follows does not join on.
  std::optional<Decay> finish();
  /// Drops the decay in progress. The noise floor stays.
  void interrupt();
  void reset();

 private:
  [[nodiscard]] std::optional<Decay> fit() const;
  [[nodiscard]] float noise_floor() const;
  void track_floor();
  void make_room();

  std::size_t smoothing_;  // Frames.
  float least_depth_;      // dB.
  double shortest_rt60_;

  std::vector<float> energies_;  // Recent frames, oldest first.
  std::vector<float> levels_;    // For each, the mean of the `smoothing_` frames up to it; 0 until there are so many.
  std::size_t peak_ = 0;         // Indices into both.
  std::size_t trough_ = 0;
  bool falling_ = false;

  std::array<float, 140> minima_{};  // The lowest level in each 60 ms of the last 8 s or so, as a ring.
  std::size_t floor_position_ = 0;   // In frames.
};

}  // namespace rt60::ml

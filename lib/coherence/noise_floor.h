#pragma once

#include <array>
#include <cstddef>

#include "coherence/frames.h"

namespace rt60::coherence {

/// The energy of a frame of background noise: the mean over the quietest stretches of the last ten seconds.
/// A plain minimum would read low, and a mean of everything between events would take in their tails.
class NoiseFloor {
 public:
  void add(const BinauralFrame& frame);

  /// 0 while there has been no stretch free of digital silence.
  [[nodiscard]] const Energies& energies() const { return energies_; }

 private:
  static constexpr std::size_t stretch_frames = 32;

  void update();

  std::array<Energies, 80> stretches_{};  // A ring. Those that do not count are 0.
  std::size_t next_ = 0;
  Energies sum_{};
  std::size_t frames_ = 0;
  bool muted_ = false;  // The stretch in progress has a frame of digital silence.
  Energies energies_{};
};

}  // namespace rt60::coherence

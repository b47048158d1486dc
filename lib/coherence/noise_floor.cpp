#include "coherence/noise_floor.h"

#include <algorithm>
#include <limits>

namespace rt60::coherence {
namespace {

constexpr float steady_ratio = 1.4F;  // Stretches of steady noise lie within this of the quietest.

}  // namespace

void NoiseFloor::add(const BinauralFrame& frame) {
  for (std::size_t band = 0; band < sum_.size(); ++band) {
    sum_[band] += frame.energies[band] / stretch_frames;
  }
  muted_ = muted_ || frame.ears == BinauralFrame{}.ears;
  if (++frames_ < stretch_frames) {
    return;
  }
  stretches_[next_] = muted_ ? Energies{} : sum_;
  next_ = (next_ + 1) % stretches_.size();
  sum_ = {};
  frames_ = 0;
  muted_ = false;
  update();
}

void NoiseFloor::update() {
  float quietest = std::numeric_limits<float>::max();
  for (const Energies& stretch : stretches_) {
    if (stretch[broadband] > 0) {
      quietest = std::min(quietest, stretch[broadband]);
    }
  }
  energies_ = {};
  float count = 0;
  for (const Energies& stretch : stretches_) {
    if (stretch[broadband] > 0 && stretch[broadband] / steady_ratio <= quietest) {
      ++count;
      for (std::size_t band = 0; band < stretch.size(); ++band) {
        energies_[band] += (stretch[band] - energies_[band]) / count;
      }
    }
  }
}

}  // namespace rt60::coherence

#include "dereverb/noise_suppressor.h"

#include <utility>

namespace rt60::dereverb {

NoiseSuppressor::NoiseSuppressor(const Grid& grid, std::unique_ptr<Stage> first)
    : first_(std::move(first)), steady_(grid.bins), wiener_(grid.bins), power_(grid.bins) {}

void NoiseSuppressor::reset() {
  first_->reset();
  steady_.reset();
  wiener_.reset();
}

// The noise is followed while it is kept too, so that it is known when it is to go.
void NoiseSuppressor::process(Spectra& spectra) {
  first_->process(spectra);
  spectra.mean_power(power_);
  steady_.update(power_);
  if (floor_ < 1) {
    spectra.scale(wiener_.update(power_, steady_.noise(), floor_));
  }
}

}  // namespace rt60::dereverb

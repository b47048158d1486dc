#include "dereverb/spectral_suppressor.h"

#include <algorithm>
#include <cmath>

namespace rt60::dereverb {
namespace {

// These were tuned on the training rooms.
constexpr float memory = 0.6F;  // The last frame's weight in the wanted power. It calms the gain's flutter.
constexpr float min_gain = 0.15F;

constexpr float tiny = 1e-30F;

}  // namespace

SpectralSuppressor::SpectralSuppressor(const Grid& grid)
    : steady_(grid.bins), late_(grid), power_(grid.bins), wanted_(grid.bins), gains_(grid.bins) {}

void SpectralSuppressor::reset() {
  steady_.reset();
  late_.reset();
  std::ranges::fill(wanted_, 0.0F);
}

void SpectralSuppressor::process(Spectra& spectra) {
  spectra.mean_power(power_);
  steady_.update(power_);
  late_.update(power_, steady_.noise());
  const auto late = late_.power();
  const auto steady = steady_.power();
  for (std::size_t bin = 0; bin < power_.size(); ++bin) {
    const float power = power_[bin];
    const float wanted = memory * wanted_[bin] + (1 - memory) * std::max(power - late[bin], 0.0F) + tiny;
    const float wiener = wanted / (wanted + late[bin]);
    wanted_[bin] = wiener * wiener * power;
    const float steady_gain = std::sqrt(steady[bin] / (std::max(power, late[bin]) + tiny));
    gains_[bin] = std::min(std::max(std::max(wiener, min_gain), steady_gain), 1.0F);
  }
  spectra.scale(gains_);
}

}  // namespace rt60::dereverb

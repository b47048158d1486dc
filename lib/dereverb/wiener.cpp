#include "dereverb/wiener.h"

#include <algorithm>
#include <cmath>

namespace rt60::dereverb {
namespace {

constexpr float memory = 0.94F;  // The last frame's weight in the wanted power. Less lets the noise twitter.
constexpr float tiny = 1e-30F;

}  // namespace

std::span<const float> WienerGains::update(std::span<const float> power, std::span<const float> noise, float floor) {
  for (std::size_t bin = 0; bin < gains_.size(); ++bin) {
    const float wanted = memory * wanted_[bin] + (1 - memory) * std::max(power[bin] - noise[bin], 0.0F) + tiny;
    const float gain = wanted / (wanted + noise[bin]);
    wanted_[bin] = gain * gain * power[bin];
    gains_[bin] = std::max(gain, floor);
  }
  return gains_;
}

void WienerGains::reset() { std::ranges::fill(wanted_, 0.0F); }

float noise_gain(float denoise, float depth) { return std::pow(10.0F, -denoise * depth / 20); }

}  // namespace rt60::dereverb

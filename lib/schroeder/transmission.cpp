#include "schroeder/transmission.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/estimate.h"

namespace rt60::schroeder {

double transfer_index(const decay::Curve& curve) {
  constexpr int modulations = 14;  // The thirds of an octave from 0.63 to 12.5 Hz.
  double sum = 0;
  for (int third = 0; third < modulations; ++third) {
    const double depth = curve.modulation_transfer(std::pow(10, (third - 2) / 10.0));
    sum += std::clamp(decay::level_of(depth) - decay::level_of(1 - depth), -15.0, 15.0);
  }
  return (sum / modulations + 15) / 30;
}

double transmission_index(std::span<const double> centres, std::span<const double> indices) {
  constexpr std::array weights{0.085, 0.127, 0.230, 0.233, 0.309, 0.224, 0.173};  // For male speech.
  constexpr std::array redundancies{0.085, 0.078, 0.065, 0.011, 0.047, 0.095};
  std::array<double, weights.size()> octaves{};
  octaves.fill(no_value);
  for (std::size_t band = 0; band < centres.size(); ++band) {
    if (const auto octave = std::lround(std::log2(centres[band] / 125)); octave >= 0 && octave < std::ssize(octaves)) {
      octaves[octave] = indices[band];
    }
  }
  octaves[0] = std::isfinite(octaves[0]) ? octaves[0] : octaves[1];
  octaves[6] = std::isfinite(octaves[6]) ? octaves[6] : octaves[5];
  double index = weights.back() * octaves.back();
  for (std::size_t octave = 0; octave < redundancies.size(); ++octave) {
    index +=
        weights[octave] * octaves[octave] - redundancies[octave] * std::sqrt(octaves[octave] * octaves[octave + 1]);
  }
  return index;
}

}  // namespace rt60::schroeder

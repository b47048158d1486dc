#include "core/estimate.h"

#include <algorithm>
#include <cmath>

namespace rt60 {

std::vector<int> named_octaves(const std::vector<double>& band_centres) {
  constexpr double tolerance = 0.05;  // Octaves. Covers nominal, base-two and base-ten centres.
  std::vector<int> result;
  double previous = 0;
  for (const double centre : band_centres) {
    const double position = std::log2(centre / octave_centres[0]);
    const double nearest = std::round(position);
    if (!(std::abs(position - nearest) < tolerance) || (!result.empty() && nearest != previous + 1)) {
      return {};
    }
    previous = nearest;
    result.push_back(nearest >= 0 && nearest < octave_centres.size() ? static_cast<int>(nearest) : -1);
  }
  return result;
}

bool holds_octave(double centre, double share, double leakage) {
  // Speech falls off towards the top, but not towards 125 Hz, where a telephone leaves only its coding noise.
  const double faintest = centre <= octave_centres[0] ? 4e-4 : centre <= octave_centres[1] ? 1e-5 : 1e-6;
  return share > std::max(faintest, leakage);
}

std::optional<double> mid_frequency_mean(const std::vector<double>& band_centres, const std::vector<double>& values) {
  constexpr std::array<double, 3> edges{354, 707, 1414};
  double total = 0;
  int octaves = 0;
  for (std::size_t octave = 0; octave < 2; ++octave) {
    double sum = 0;
    int count = 0;
    for (std::size_t band = 0; band < band_centres.size(); ++band) {
      if (band_centres[band] >= edges[octave] && band_centres[band] < edges[octave + 1] &&
          std::isfinite(values[band])) {
        sum += values[band];
        ++count;
      }
    }
    if (count > 0) {
      total += sum / count;
      ++octaves;
    }
  }
  return octaves > 0 ? std::optional(total / octaves) : std::nullopt;
}

}  // namespace rt60

#include "core/band_names.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace rt60 {
namespace {

/// The nominal frequency of the third-octave band centred here, or 0 if none is.
double nominal(double centre) {
  constexpr std::array series{1.0, 1.25, 1.6, 2.0, 2.5, 3.15, 4.0, 5.0, 6.3, 8.0};
  const double position = 10 * std::log10(centre);
  const double nearest = std::round(position);
  if (!(nearest >= 0 && std::abs(position - nearest) < 0.1)) {
    return 0;
  }
  return series[static_cast<std::size_t>(nearest) % series.size()] * std::pow(10, std::floor(nearest / 10));
}

/// To the nearest of `steps` in each Hz.
std::string name_of(double frequency, double steps) {
  std::array<char, 32> text{};
  const double rounded = std::nearbyint(frequency * steps) / steps;
  return {text.data(), std::to_chars(text.begin(), text.end(), rounded, std::chars_format::general, 10).ptr};
}

}  // namespace

std::vector<std::string> band_names(const std::vector<double>& centres) {
  const bool standard = std::ranges::all_of(centres, [](double centre) { return nominal(centre) > 0; });
  std::vector<std::string> names(centres.size());
  std::ranges::transform(centres, names.begin(),
                         [=](double centre) { return standard ? name_of(nominal(centre), 10) : name_of(centre, 1); });
  // Very narrow bands can round to one name.
  if (std::ranges::adjacent_find(names) != names.end()) {
    std::ranges::transform(centres, names.begin(), [](double centre) { return name_of(centre, 1000); });
  }
  return names;
}

}  // namespace rt60

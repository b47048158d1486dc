#include "filterbank/layout.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>

#include "core/error.h"
#include "core/format.h"

namespace rt60::filterbank {
namespace {

using std::numbers::pi;

constexpr double usable_share = 0.98;  // Of half the rate. A filter's edge needs a little room above it.
constexpr double narrowest_hz = 2;     // Narrower bands would ring for longer than any room.

double or_else(double value, double fallback) { return value != 0 ? value : fallback; }

// IEC 61260-1's base-ten bands. Band 30 is at 1 kHz, and ten thirds make a decade.
std::vector<Band> standard_bands(const Settings& settings, double nyquist) {
  constexpr std::array<double, 10> nominal{1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8};
  constexpr double slack = 1.03;  // So that a limit may be a nominal centre or an exact one.
  const int thirds = settings.type == Type::octave ? 3 : 1;
  const double lowest = or_else(settings.min_frequency, thirds == 3 ? 63 : 25) / slack;
  const double highest = or_else(settings.max_frequency, 20000) * slack;
  const double half_width = std::pow(10, thirds / 20.0);
  const std::size_t most = settings.bands > 0 ? settings.bands : max_bands;
  std::vector<Band> bands;
  for (int number = 9; bands.size() < most; number += thirds) {
    const double exact = std::pow(10, number / 10.0);
    if (exact > highest || exact * half_width > usable_share * nyquist) {
      break;
    }
    if (exact >= lowest) {
      const int decade = number / 10;
      bands.push_back({exact / half_width, nominal.at(number % 10) * std::pow(10, decade), exact * half_width});
    }
  }
  return bands;
}

std::vector<Band> warped_bands(const Settings& settings, int rate) {
  const double alpha = warp_coefficient(settings, rate);
  // From a place on the uniform bank's axis, 0 to 1, to the frequency that the allpass chain moves there.
  const auto hertz = [&](double place) {
    return rate / pi * std::atan((1 - alpha) / (1 + alpha) * std::tan(pi / 2 * place));
  };
  const int size = transform_size(settings);
  const bool dct = settings.type == Type::warped_dct;
  const double width = 1.0 / (dct ? size : size - 1);
  std::vector<Band> bands;
  for (int index = 0; index < size; ++index) {
    // The DFT's first and last bands are half as wide, and are named by the middle of what is left.
    const double start = (index - (dct ? 0 : 0.5)) * width;
    const double low = std::max(start, 0.0);
    const double high = std::min(start + width, 1.0);
    const double centre = hertz((low + high) / 2);
    if (centre >= settings.min_frequency && centre <= or_else(settings.max_frequency, rate)) {
      bands.push_back({hertz(low), centre, hertz(high), index});
    }
  }
  return bands;
}

// An axis on which bands are evenly spaced, with the default range and spacing on it.
struct Scale {
  double (*from_hertz)(double);
  double (*to_hertz)(double);
  double lowest;
  double highest;
  double spacing;
};

Scale scale_of(Type type) {
  if (type == Type::butterworth_linear) {
    const auto same = [](double value) { return value; };
    return {same, same, 250, 7750, 500};
  }
  if (type == Type::gammatone) {  // Glasberg and Moore's ERB number.
    return {[](double hertz) { return 21.4 * std::log10(1 + 0.00437 * hertz); },
            [](double number) { return (std::pow(10, number / 21.4) - 1) / 0.00437; }, 100, 8000, 1};
  }
  return {[](double hertz) { return std::log2(hertz); }, [](double octaves) { return std::exp2(octaves); },
          125 / std::numbers::sqrt2, 16000, 0.5};
}

std::vector<Band> spaced_bands(const Settings& settings, double nyquist) {
  const Scale scale = scale_of(settings.type);
  const double first = scale.from_hertz(or_else(settings.min_frequency, scale.lowest));
  const double last = scale.from_hertz(or_else(settings.max_frequency, scale.highest));
  if (last < first) {
    return {};
  }
  const int fitting = std::min(static_cast<int>(std::lround((last - first) / scale.spacing)) + 1, max_bands);
  const int count = settings.bands > 0 ? settings.bands : fitting;
  const double spacing = count > 1 ? (last - first) / (count - 1) : scale.spacing;
  std::vector<Band> bands;
  for (int index = 0; index < count; ++index) {
    const auto hertz = [&](double offset) { return scale.to_hertz(first + (index + offset) * spacing); };
    if (hertz(0) < usable_share * nyquist) {
      bands.push_back({hertz(-0.5) < narrowest_hz ? 0 : hertz(-0.5), hertz(0), hertz(0.5)});
    }
  }
  if (bands.empty() || settings.type == Type::gammatone) {
    return bands;
  }
  // Unless the user has set a limit, the outer bands take in the rest of the spectrum, so that a merge loses nothing.
  const bool whole = settings.type == Type::complementary;
  if (whole || settings.min_frequency == 0) {
    bands.front().low = 0;
  }
  if (whole || settings.max_frequency == 0 || std::ssize(bands) < count || bands.back().high > usable_share * nyquist) {
    bands.back().high = nyquist;
  }
  return bands;
}

}  // namespace

std::vector<Band> layout(const Settings& settings, int rate) {
  validate(settings);
  std::vector<Band> bands;
  if (is_warped(settings.type)) {
    bands = warped_bands(settings, rate);
  } else if (settings.type == Type::octave || settings.type == Type::third_octave) {
    bands = standard_bands(settings, rate / 2.0);
  } else {
    bands = spaced_bands(settings, rate / 2.0);
  }
  if (bands.empty()) {
    throw Error("No band lies between min-frequency and max-frequency and below half the sample rate of " +
                std::to_string(rate) + " Hz.");
  }
  for (Band& band : bands) {
    if (band.high - band.low < narrowest_hz) {
      throw Error("A band would be under 2 Hz wide. Ask for fewer bands or a wider range.");
    }
    band.centre = std::round(band.centre * 100) / 100;  // So that 500 is not shown as 499.99999999999994.
  }
  return bands;
}

double warp_coefficient(const Settings& settings, int rate) {
  // Smith and Abel's fits, in "Bark and ERB bilinear transforms".
  const auto shape = [&](double per_khz) { return std::sqrt(2 / pi * std::atan(per_khz * rate / 1000)); };
  switch (settings.warp) {
    case Warp::bark:
      return 1.0674 * shape(0.06583) - 0.1916;
    case Warp::erb:
      return 0.7446 * shape(0.1418) + 0.03237;
    case Warp::custom:
      return settings.warp_coefficient;
    case Warp::none:
      break;
  }
  return 0;
}

int transform_size(const Settings& settings) {
  if (settings.bands == 1) {
    throw Error("A warped filterbank needs at least 2 bands.");
  }
  return settings.bands > 0 ? settings.bands : 31;  // Löllmann and Vary's.
}

}  // namespace rt60::filterbank

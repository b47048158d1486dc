#include "slope/slope_histogram.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/error.h"
#include "dsp/band_levels.h"

namespace rt60::slope {
namespace {

constexpr std::array ladder{0.07, 0.1, 0.14, 0.2, 0.28, 0.4, 0.56, 0.8, 1.13, 1.6, 2.26};  // Seconds.

// These were tuned on the training rooms.
constexpr double min_seconds = 0.25;  // Of lines that count, in each band.
constexpr double least_fall = 15;     // dB. A long decay seldom has time for more; steady noise never falls so far.
constexpr double least_fall_window = 0.5;

/// The dB that the room should fall over a line of this many seconds. Pauses are short, so long lines get less.
double wanted_fall(double seconds) { return 25 * std::pow(seconds / 0.28, -0.2); }

double fall_of(const Reading& reading) { return 60 * reading.regression_window / reading.rt60; }

/// From 0.03 to 30 s, in steps of 7 %.
Histogram no_times() { return {0.03, 30, 100, Histogram::Scale::logarithmic}; }

std::vector<std::size_t> line_lengths(const Settings& settings, double period) {
  const double fixed = settings.regression_window;
  if (fixed != 0 && !(fixed >= min_regression_window && fixed <= max_regression_window)) {
    throw Error("The regression window must be between 0.02 and 4 s, or 0 to suit it to the room.");
  }
  if (!(settings.percentile >= 0 && settings.percentile <= 100 && settings.min_fit >= 0 && settings.min_fit <= 1)) {
    throw Error("The percentile must be between 0 and 100, and the least fit between 0 and 1.");
  }
  std::vector<std::size_t> lengths(ladder.size());
  std::ranges::transform(ladder, lengths.begin(), [&](double seconds) { return std::lround(seconds / period); });
  if (fixed > 0) {
    lengths.push_back(std::lround(fixed / period));
  }
  return lengths;
}

}  // namespace

BandRange bands_between(std::span<const double> centres, double low, double high) {
  return {static_cast<std::size_t>(std::ranges::lower_bound(centres, low) - centres.begin()),
          static_cast<std::size_t>(std::ranges::upper_bound(centres, high) - centres.begin())};
}

BandRange mid_bands(std::span<const double> centres) {
  // The octaves' edges are 354 and 1414 Hz. Bands centred on them count, however they were rounded.
  const BandRange inside = bands_between(centres, 345, 1450);
  if (inside.first < inside.end) {
    return inside;
  }
  const auto distance = [](double centre) { return std::abs(std::log((centre + 1) / 707)); };
  const auto nearest = static_cast<std::size_t>(std::ranges::min_element(centres, {}, distance) - centres.begin());
  return {nearest, nearest + 1};
}

void SlopeHistogram::Times::clear() {
  for (Histogram& histogram : histograms) {
    histogram.clear();
  }
}

SlopeHistogram::SlopeHistogram(std::size_t bands, double period, double window, const Settings& settings)
    : settings_(settings),
      period_(period),
      lengths_(line_lengths(settings, period)),
      times_(window, {std::vector(bands * lengths_.size(), no_times())}, 8),
      pooled_(no_times()) {
  for (std::size_t index = 0; index < bands * lengths_.size(); ++index) {
    lines_.emplace_back(lengths_[index % lengths_.size()]);
  }
}

void SlopeHistogram::add(std::span<const double> levels, double time) {
  times_.advance_to(time);
  const double max_correlation = -std::sqrt(settings_.min_fit);
  for (std::size_t index = 0; index < lines_.size(); ++index) {
    const double level = levels[index / lengths_.size()];
    SlidingLine& sliding = lines_[index];
    if (level <= BandLevels::silence) {  // A cut, not a decay.
      sliding.clear();
      continue;
    }
    sliding.add(level);
    if (const Line line = sliding.line(); sliding.full() && line.correlation < max_correlation) {
      times_.current().histograms[index].add(-60 * period_ / line.slope);
    }
  }
}

void SlopeHistogram::interrupt(double time) {
  times_.advance_to(time);
  for (SlidingLine& sliding : lines_) {
    sliding.clear();
  }
}

void SlopeHistogram::clear() {
  times_.clear();
  interrupt(0);
}

std::optional<Reading> SlopeHistogram::read(BandRange bands) {
  // One short length cannot tell a decay from the flutter of noise, so the ladder decides that in any case.
  const std::optional<Reading> best = read_best_length(bands);
  return best && settings_.regression_window > 0 ? read_length(bands, ladder.size()) : best;
}

std::optional<Reading> SlopeHistogram::read_length(BandRange bands, std::size_t length) {
  pooled_.clear();
  for (const Times& slot : times_.slots()) {
    for (std::size_t band = bands.first; band < bands.end; ++band) {
      pooled_.merge(slot.histograms[band * lengths_.size() + length]);
    }
  }
  const std::optional<double> rt60 = pooled_.quantile(settings_.percentile / 100);
  if (!rt60 || pooled_.total() * period_ < min_seconds * static_cast<double>(bands.end - bands.first)) {
    return std::nullopt;
  }
  return Reading{*rt60, static_cast<double>(lengths_[length]) * period_};
}

std::optional<Reading> SlopeHistogram::read_best_length(BandRange bands) {
  const auto excess = [](const Reading& reading) { return fall_of(reading) - wanted_fall(reading.regression_window); };
  std::optional<Reading> shorter;
  std::optional<Reading> deepest;
  for (std::size_t length = 0; length < ladder.size(); ++length) {
    const std::optional<Reading> reading = read_length(bands, length);
    if (!reading) {
      continue;
    }
    if (excess(*reading) >= 0) {
      if (!shorter) {
        return reading;
      }
      const double between = excess(*shorter) / (excess(*shorter) - excess(*reading));
      return Reading{std::lerp(shorter->rt60, reading->rt60, between),
                     std::lerp(shorter->regression_window, reading->regression_window, between)};
    }
    shorter = reading;
    if (ladder[length] >= least_fall_window && fall_of(*reading) > (deepest ? fall_of(*deepest) : least_fall)) {
      deepest = reading;
    }
  }
  return deepest;
}

}  // namespace rt60::slope

#include "learned/report.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>

namespace rt60::learned {
namespace {

constexpr double least_seconds = 1.4;
constexpr double ample_seconds = 5;  // After this, doubt is blamed on the sound rather than on its length.
constexpr double widest_margin = 0.8;
constexpr double decibels_per_unit = 10;

Status status_of(const Prediction& prediction, double seconds, double seconds_heard) {
  if (seconds_heard < least_seconds) {
    return status::too_short;
  }
  if (seconds == 0 || prediction.chance_of_nothing() > 0.5) {
    return status::no_decay;
  }
  if (seconds < least_seconds) {
    return status::too_short;
  }
  if (!(prediction.margins[figure::rt60] <= widest_margin)) {
    return seconds < ample_seconds ? status::too_short : status::too_noisy;
  }
  return status::ok;
}

double to_seconds(double value) { return std::clamp(std::exp(value), shortest_rt60, longest_rt60); }

}  // namespace

Estimate report(const Prediction& prediction, const Evidence& evidence, double seconds_heard, int rate) {
  Estimate estimate{.status = status_of(prediction, evidence.seconds, seconds_heard)};
  if (estimate.status != status::ok) {
    return estimate;
  }
  const double value = prediction.values[figure::rt60];
  const double margin = prediction.margins[figure::rt60];
  estimate.rt60 = to_seconds(value);
  estimate.low = std::min(std::exp(value), *estimate.rt60) * std::exp(-margin);
  estimate.high = std::max(std::exp(value), *estimate.rt60) * std::exp(margin);
  estimate.edt = std::min(std::exp(prediction.values[figure::edt]), longest_rt60);
  estimate.c50 = decibels_per_unit * prediction.values[figure::c50];
  estimate.drr = decibels_per_unit * prediction.values[figure::drr];
  estimate.band_centres.assign(octave_centres.begin(), octave_centres.end());
  for (std::size_t octave = 0; octave < octave_centres.size(); ++octave) {
    const bool present =
        octave_centres[octave] * std::numbers::sqrt2 < rate / 2.0 &&
        holds_octave(octave_centres[octave], evidence.octaves[octave] / std::ranges::max(evidence.octaves), 0);
    estimate.band_rt60.push_back(present ? to_seconds(prediction.values[figure::first_octave + octave]) : no_value);
  }
  estimate.fields.emplace_back("sound", std::string(sounds[prediction.sound()]));
  return estimate;
}

}  // namespace rt60::learned

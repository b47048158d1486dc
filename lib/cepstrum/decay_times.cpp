#include "cepstrum/decay_times.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "decay/curve.h"
#include "decay/models.h"

namespace rt60::cepstrum {
namespace {

constexpr double shortest_rt60 = 0.1;
constexpr double longest_rt60 = 8;
constexpr double lifter_share = 0.75;  // Of the decay time: a fall of 45 dB, which shows the regression its noise.
constexpr double longest_lifter_with_repeats = 1;  // Further out, what is left of them outweighs the room.
constexpr double most_range_db = 60;               // Stands in where the regression finds no noise.

// The limits of trust, from the train split and simulated rooms. Cepstral energies are in dB: in a diffuse field,
// the late one is near -12.
constexpr double least_decay_db = 8;              // Steady noise has less range than this.
constexpr double least_range_db = 14;             // With less, noise draws the decay out.
constexpr double least_late_over_early_db = -11;  // Dry notes have less.
constexpr double repeats_db = 8;
constexpr double least_rt60_with_repeats = 1.8;  // Repeated notes ring by themselves for up to a second or so.
constexpr double least_late_with_repeats_db = -15;
constexpr double most_spread = 1.75;        // Between two decay times that should be alike.
constexpr double most_treble_ratio = 1.5;   // Rooms do not ring much longer at 2 kHz than below.
constexpr double least_tail_for_edt = 0.2;  // Of the unit impulse's energy. A diffuse field has 0.78.

/// Seconds in which the energy falls by a factor e.
double time_constant(double rt60) { return rt60 / (6 * std::numbers::ln10); }

// Xiang's regression between two times.
class Fitter {
 public:
  Fitter(const Settings& settings, decay::Integral& integral) : settings_(settings), integral_(integral) {}

  std::optional<decay::Regression> fit(const Envelope& envelope, double delay = 0) {
    integral_.assign(envelope, step_seconds);
    return decay::regress_xiang(integral_, integral_.index(settings_.lifter_start + delay), integral_.index(end_),
                                shortest_rt60, longest_rt60);
  }

  /// Also settles the lifter's end for the later fits, moving it no further out than `longest` seconds.
  std::optional<decay::Regression> fit_and_widen(const Envelope& envelope, double longest) {
    std::optional<decay::Regression> result = fit(envelope);
    for (int round = 0; settings_.widen_lifter && round < 2; ++round) {
      // A decay much longer than the lifter looks like none.
      end_ = std::max(result ? std::min(lifter_share * result->seconds, longest) : longest, settings_.lifter_end);
      result = fit(envelope);
    }
    return result;
  }

  [[nodiscard]] double end() const { return end_; }

 private:
  const Settings& settings_;
  decay::Integral& integral_;
  double end_ = settings_.lifter_end;
};

bool is_consistent(Fitter& fitter, const DecayEnvelopes& envelopes, const Envelope& middle, double rt60) {
  const auto seconds = [](const std::optional<decay::Regression>& fit) { return fit ? fit->seconds : no_value; };
  const double low = seconds(fitter.fit(envelopes.octaves[0]));
  const double high = seconds(fitter.fit(envelopes.octaves[1]));
  const double treble = seconds(fitter.fit(envelopes.octaves[2]));
  const double late = seconds(fitter.fit(middle, std::min(rt60 / 8, fitter.end() / 4)));
  // No treble decay at all is no objection: that octave is the first to drown.
  return low < most_spread * high && high < most_spread * low && late < most_spread * rt60 &&
         !(treble > most_treble_ratio * rt60);
}

// Schroeder's curve from the unit impulse, which stands for the direct sound, to where the regression meets its noise.
double early_decay_time(Envelope envelope, const decay::Regression& fit, const DecayTimes& times, double start,
                        decay::Integral& integral) {
  const double slope = -60 / fit.seconds;
  const double level = decay::level_of(fit.decay * step_seconds / time_constant(fit.seconds));
  const double end = std::min(start - times.range / slope, times.lifter_end);
  envelope[0] += 1;
  integral.assign(envelope, step_seconds);
  const decay::Tail tail{.end = integral.index(end), .late = {slope, level - slope * start}};
  const std::optional<decay::Fit> line = decay::Curve(integral, tail).fit(0, -10);
  return line ? line->seconds : no_value;
}

Status status_of(const DecayTimes& times, const DecayEnvelopes& envelopes) {
  if (times.repeats > repeats_db &&
      (times.rt60 < least_rt60_with_repeats || decay::level_of(envelopes.late) < least_late_with_repeats_db)) {
    return status::repetitive;
  }
  if (times.range < least_decay_db || decay::level_of(envelopes.late / envelopes.early) < least_late_over_early_db) {
    return status::no_decay;
  }
  return times.range < least_range_db ? status::too_noisy : status::ok;
}

}  // namespace

DecayTimes fit_decay_times(const DecayEnvelopes& envelopes, const Settings& settings, decay::Integral& integral) {
  Envelope middle;
  std::ranges::transform(envelopes.octaves[0], envelopes.octaves[1], middle.begin(),
                         [](float low, float high) { return (low + high) / 2; });
  Fitter fitter(settings, integral);
  const std::optional<decay::Regression> fit =
      fitter.fit_and_widen(middle, envelopes.repeats > repeats_db ? longest_lifter_with_repeats : longest_lifter);
  DecayTimes times{.status = status::no_decay, .lifter_end = fitter.end(), .repeats = envelopes.repeats};
  if (!fit) {
    return times;
  }
  times.rt60 = fit->seconds;
  const double start_level = decay::level_of(fit->decay * step_seconds / time_constant(fit->seconds));
  times.range = std::min(start_level - decay::level_of(fit->noise), most_range_db);
  times.status = status_of(times, envelopes);
  if (times.status == status::ok && !is_consistent(fitter, envelopes, middle, times.rt60)) {
    times.status = status::inconsistent;
  }
  if (times.status == status::ok && fit->decay >= least_tail_for_edt) {
    times.edt = early_decay_time(middle, *fit, times, settings.lifter_start, integral);
  }
  return times;
}

}  // namespace rt60::cepstrum

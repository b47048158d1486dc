#include "report/captions.h"

#include <algorithm>
#include <cmath>

#include "terminal/text.h"

namespace rt60::command {
namespace {

constexpr double assumed_margin = 0.2;    // Of a blind estimate that has no interval.
constexpr double measured_margin = 0.05;  // Of a measured one: the least difference that people hear.

bool is_measured(const Result& result) { return result.method == "schroeder"; }

std::string length_of(double seconds) {
  if (seconds < 120) {
    return fixed(seconds, seconds < 10 ? 1 : 0) + " s";
  }
  return seconds < 7200 ? fixed(seconds / 60, 0) + " min" : fixed(seconds / 3600, 1) + " h";
}

const char* character(double rt60) {
  if (rt60 < 0.3) {
    return "The room is dry. Speech is very clear, and music gets no support.";
  }
  if (rt60 < 0.7) {
    return "The room is well damped. Speech is easy to follow.";
  }
  if (rt60 < 1.2) {
    return "The room is lively. Speech takes some effort at a distance, and calls sound hollow.";
  }
  return rt60 < 2.2 ? "The room is reverberant. Music blends, but speech is hard to follow at a distance."
                    : "The room is very reverberant. Syllables run into each other unless the talker is close.";
}

/// The standard sets its limit in each of the 500 Hz, 1 kHz and 2 kHz octaves, not on their mean.
std::string against_the_limit(const Result& result) {
  const double rt60 = result.number("rt60");
  const double margin = is_measured(result) ? measured_margin : assumed_margin;
  const bool has_interval = std::isfinite(result.number("low"));
  const double low = has_interval ? result.number("low") : rt60 * (1 - margin);
  const double high = has_interval ? result.number("high") : rt60 * (1 + margin);
  double worst = rt60;
  for (std::size_t band = 0; band < result.band_centres.size(); ++band) {
    const bool counts = result.band_centres[band] > 354 && result.band_centres[band] < 2828;
    worst = counts ? std::fmax(worst, result.in_band("rt60", band)) : worst;
  }
  if (low > classroom_limit) {
    return "This room is over that limit.";
  }
  if (high > classroom_limit) {
    return "This room is too near that limit to say on which side it lies.";
  }
  return worst * high / rt60 > classroom_limit ? "This room is within that limit on average, but a band may be over it."
                                               : "This room is within that limit.";
}

}  // namespace

std::string describe_source(const Result& result) {
  if (is_measured(result)) {
    return "Measured from an impulse response by Schroeder integration.";
  }
  return "Estimated from " + length_of(result.seconds) + " of recording, with no test signal (method " + result.method +
         ").";
}

std::string describe_meaning(const Result& result) {
  if (result.status != "ok") {
    return "This recording gives no result, because " + explain_status(result.status) + ". It needs " +
           awaited_by(result.status, result.method) + ".";
  }
  return "A sound takes " + fixed(result.number("rt60"), 2) + " s to die away by 60 dB. " +
         character(result.number("rt60")) + " ANSI S12.60 allows a small classroom (up to 283 m³) at most " +
         fixed(classroom_limit, 1) + " s in each octave from 500 Hz to 2 kHz. " + against_the_limit(result);
}

std::string describe_caveat(const Result& result) {
  return std::string(is_measured(result) ? "This is one position of source and microphone; ISO 3382 averages several."
                                         : "An estimate from ordinary sound does not replace a measurement to ISO 3382 "
                                           "where compliance must be shown.") +
         " Apart from the classroom’s limit, the ranges are rules of thumb, and larger rooms suit longer times.";
}

}  // namespace rt60::command

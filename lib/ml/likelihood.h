#pragma once

// Fits of a decay to squared samples, or to their means over frames. Both have the same likelihood, up to a factor.

#include <optional>
#include <span>

namespace rt60::ml {

/// Energy falls as exp(log_start - rate * n), n counting values.
struct Exponential {
  double log_start;
  double rate;
};

/// The seconds that energy falling at `rate` a value takes for 60 dB; and the other way round.
constexpr double reciprocal_decay(double rate_or_seconds, double values_per_second) {
  constexpr double nepers_in_60_db = 13.815510557964274;  // 6 ln 10.
  return nepers_in_60_db / (rate_or_seconds * values_per_second);
}

/// Ratnam's block algorithm: the exact maximum-likelihood rate with no noise, by Newton steps kept inside a bracket.
/// Empty if it lies outside `slowest` to `fastest`; fastest * energies.size() must stay below 600.
std::optional<double> fit_rate(std::span<const float> energies, double slowest, double fastest, double guess);

/// The maximum-likelihood decay over steady noise of a known mean energy, by Fisher scoring from `guess`.
/// Empty if the energies do not fall.
std::optional<Exponential> fit_over_noise(std::span<const float> energies, double noise, Exponential guess);

}  // namespace rt60::ml

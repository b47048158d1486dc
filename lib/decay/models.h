#pragma once

#include <optional>

#include "decay/curve.h"

/// Decay times from a model of one exponential in steady noise, fitted to the uncut response. As they allow for the
/// noise they need only 25 dB of range, and are empty with less. `curve` says which stretch to fit, and gives the
/// error: that of a straight line through the same part of the decay.
namespace rt60::decay {

/// Xiang's non-linear regression on Schroeder's integral.
std::optional<Fit> fit_xiang(const Curve& curve);

struct Regression {
  double seconds = 0;   ///< For a fall of 60 dB.
  double decay = 0;     ///< The exponential's energy from entry `first` on, without end.
  double noise = 0;     ///< Energy an entry.
  double residual = 0;  ///< Root mean square, relative to the integral.
};

/// The bare regression on the entries from `first` up to `last`, for a caller that judges the result itself. Empty if
/// they are too few or silent, or the best decay time is not inside `shortest` to `longest` seconds.
std::optional<Regression> regress_xiang(const Integral& integral, std::size_t first, std::size_t last, double shortest,
                                        double longest);

/// Maximum likelihood for Gaussian noise whose variance follows the model (Löllmann and Vary's non-blind estimate).
std::optional<Fit> fit_likelihood(const Curve& curve);

}  // namespace rt60::decay

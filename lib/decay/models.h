#pragma once

#include <optional>

#include "decay/curve.h"

/// Decay times from a model of one exponential in steady noise, fitted to the uncut response. As they allow for the
/// noise they need only 25 dB of range, and are empty with less. `curve` says which stretch to fit, and gives the
/// error: that of a straight line through the same part of the decay.
namespace rt60::decay {

/// Xiang's non-linear regression on Schroeder's integral.
std::optional<Fit> fit_xiang(const Curve& curve);

/// Maximum likelihood for Gaussian noise whose variance follows the model (Löllmann and Vary's non-blind estimate).
std::optional<Fit> fit_likelihood(const Curve& curve);

}  // namespace rt60::decay

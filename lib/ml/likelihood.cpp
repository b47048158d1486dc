#include "ml/likelihood.h"

#include <algorithm>
#include <cmath>

namespace rt60::ml {
namespace {

struct Moments {
  double mean;
  double variance;
};

/// Of n about the middle, weighted by energy[n] * exp(rate * n). The likelihood peaks where the mean is zero, and
/// the variance is the mean's derivative.
Moments centroid(std::span<const float> energies, double rate) {
  const double growth = std::exp(rate);
  double n = -static_cast<double>(energies.size() - 1) / 2;
  double gain = std::exp(rate * n);
  double total = 0;
  double first = 0;
  double second = 0;
  for (const double energy : energies) {
    const double weight = energy * gain;
    total += weight;
    first += weight * n;
    second += weight * n * n;
    gain *= growth;
    n += 1;
  }
  const double mean = first / total;
  return {mean, second / total - mean * mean};
}

}  // namespace

std::optional<double> fit_rate(std::span<const float> energies, double slowest, double fastest, double guess) {
  if (!(centroid(energies, slowest).mean < 0 && centroid(energies, fastest).mean > 0)) {
    return std::nullopt;
  }
  double rate = std::clamp(guess, slowest, fastest);
  for (int iteration = 0; iteration < 60; ++iteration) {
    const Moments moments = centroid(energies, rate);
    (moments.mean < 0 ? slowest : fastest) = rate;
    const double next = rate - moments.mean / moments.variance;
    if (std::abs(next - rate) * static_cast<double>(energies.size()) < 1e-4) {
      return next;
    }
    rate = next > slowest && next < fastest ? next : (slowest + fastest) / 2;
  }
  return rate;
}

std::optional<Exponential> fit_over_noise(std::span<const float> energies, double noise, Exponential guess) {
  const auto count = static_cast<double>(energies.size());
  Exponential fit = guess;
  for (int iteration = 0; iteration < 12; ++iteration) {
    // The score and the information matrix, for log_start and for -rate.
    double score0 = 0, score1 = 0, info00 = 0, info01 = 0, info11 = 0;
    const double fall = std::exp(-fit.rate);
    double decay = std::exp(fit.log_start);
    double n = 0;
    for (const double energy : energies) {
      const double inverse = 1 / (decay + noise);
      const double share = decay * inverse;
      const double misfit = share * (energy * inverse - 1);
      score0 += misfit;
      score1 += misfit * n;
      info00 += share * share;
      info01 += share * share * n;
      info11 += share * share * n * n;
      decay *= fall;
      n += 1;
    }
    const double determinant = info00 * info11 - info01 * info01;
    if (!(determinant > 1e-9)) {
      return std::nullopt;
    }
    const double start_step = (info11 * score0 - info01 * score1) / determinant;
    const double rate_step = (info01 * score0 - info00 * score1) / determinant;
    // Far from the maximum a full step overshoots, so none moves the curve by more than a neper or two.
    const double excess = std::max({1.0, std::abs(start_step), std::abs(rate_step) * count / 2});
    fit.log_start += start_step / excess;
    fit.rate += rate_step / excess;
    if (std::abs(rate_step) < 2e-3 * std::abs(fit.rate) && std::abs(start_step) < 0.02) {
      break;
    }
  }
  return fit.rate > 0 ? std::optional(fit) : std::nullopt;
}

}  // namespace rt60::ml

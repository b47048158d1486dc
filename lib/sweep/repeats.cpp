#include "sweep/repeats.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "sweep/circle.h"

namespace rt60::sweep {
namespace {

constexpr double head_seconds = 0.25;  // In which two responses are compared.
// The direct sound is alike anywhere, so it is the rest that must agree.
constexpr double direct_seconds = lead_in_seconds + 0.012;
constexpr double least_correlation = 0.8;
constexpr double most_ratio = 2;  // Of their energies. A fainter take would add more noise than sound.

double product(std::span<const float> a, std::span<const float> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// The seconds by which `later` lags, to a small part of a sample.
double lag_of(std::span<const float> earlier, std::span<const float> later, int rate) {
  constexpr std::size_t finer = 16;
  RealFft fft(quick_size(2 * earlier.size()));
  RealFft fine(finer * fft.size());
  std::ranges::copy(later, fft.samples().begin());
  fft.forward();
  std::ranges::copy(fft.spectrum(), fine.spectrum().begin());
  std::ranges::copy(earlier, fft.samples().begin());
  fft.forward();
  std::ranges::transform(fft.spectrum(), fine.spectrum(), fine.spectrum().begin(),
                         [](auto a, auto b) { return std::conj(a) * b; });
  fine.inverse();
  const auto reach = static_cast<std::ptrdiff_t>(lead_in_seconds * rate * finer);
  const std::vector<float> near = cut_from(fine.samples(), -reach, 2 * reach);
  return static_cast<double>(std::ranges::max_element(near) - near.begin() - reach) / finer / rate;
}

/// Whether `later` has `ratio` times the energy of `earlier` for as long as either stands clear of its noise. A curtain
/// that was drawn between two takes changes the decay, and leaves the waveform much as it was.
bool decay_alike(std::span<const float> earlier, std::span<const float> later, double ratio, int rate) {
  constexpr double clear = 30;
  constexpr double leeway = 1.6;
  const std::size_t window = rate / 10;
  const auto energy = [&](std::span<const float> samples, std::size_t at) {
    return product(samples.subspan(at, window), samples.subspan(at, window));
  };
  const std::size_t last = std::min(earlier.size(), later.size()) - 2 * window;
  const double noise = std::max(ratio * energy(earlier, last), energy(later, last));
  for (auto at = static_cast<std::size_t>(direct_seconds * rate); at < last; at += window) {
    const double before = ratio * energy(earlier, at);
    const double after = energy(later, at);
    if (std::max(before, after) < std::max(clear * noise, 1e-4 * energy(later, 0))) {
      break;
    }
    if (after > leeway * before || before > leeway * after) {
      return false;
    }
  }
  return true;
}

}  // namespace

bool Repeats::add_to(Deconvolved& sum, const Deconvolved& take) const {
  const Trajectory& first = sum.sweep.trajectory;
  const Trajectory& own = take.sweep.trajectory;
  const std::size_t size = std::min(sum.response.size(), take.response.size());
  const auto head = static_cast<std::size_t>(head_seconds * rate_);
  if (!own.is_like(first) || std::abs(own.scale - first.scale) > 0.02 * std::abs(first.scale) ||
      size < head * channels_) {
    return false;
  }
  std::vector<std::vector<float>> heads(channels_);
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    heads[channel] = channel_of(std::span(sum.response).first(head * channels_), channel, channels_);
  }
  const auto loudest =
      std::ranges::max_element(heads, {}, [](const auto& samples) { return product(samples, samples); });
  const auto next = channel_of(std::span(take.response).first(head * channels_), loudest - heads.begin(), channels_);
  // It was the same sweep, so the difference between the two trajectories is their error.
  Trajectory error{0, first.scale - own.scale, own.shape};
  error.time = lag_of(*loudest, corrected(next, rate_, error), rate_);
  const std::vector<float> aligned = corrected(next, rate_, error);
  const auto a = std::span<const float>(*loudest).subspan(static_cast<std::size_t>(direct_seconds * rate_));
  const auto b = std::span(aligned).last(a.size());
  const double ratio = product(b, b) / product(a, a) * std::pow(sum.sweeps, 2);
  if (!(product(a, b) > least_correlation * std::sqrt(product(a, a) * product(b, b)) && ratio < most_ratio &&
        ratio > 1 / most_ratio)) {
    return false;
  }
  const auto index = static_cast<std::size_t>(loudest - heads.begin());
  if (!decay_alike(channel_of(sum.response, index, channels_),
                   corrected(channel_of(take.response, index, channels_), rate_, error), product(b, b) / product(a, a),
                   rate_)) {
    return false;
  }
  // The end of a response that was moved is empty.
  sum.response.resize(size - static_cast<std::size_t>(std::max(error.time, 0.0) * rate_) * channels_);
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    const std::vector<float> samples = corrected(channel_of(take.response, channel, channels_), rate_, error);
    for (std::size_t at = channel; at < sum.response.size(); at += channels_) {
      sum.response[at] += samples[at / channels_];
    }
  }
  ++sum.sweeps;
  sum.repaired = sum.repaired || take.repaired;
  return true;
}

Deconvolved Repeats::add(Deconvolved take) {
  if (take.disturbance == Disturbance::none && take.spoilt.empty()) {
    if (sum_ && add_to(*sum_, take)) {
      take = {.sweep = take.sweep, .response = sum_->response, .repaired = sum_->repaired, .sweeps = sum_->sweeps};
    } else {
      sum_ = take;
    }
  }
  normalise(take.response);
  return take;
}

}  // namespace rt60::sweep

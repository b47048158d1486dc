#include "sweep/screen.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "dsp/fft.h"

namespace rt60::sweep {

Screen::Screen(const Format& format)
    : bands_(format),
      block_seconds_(static_cast<double>(hops_a_block * bands_.hop()) / format.rate),
      finder_(static_cast<double>(bands_.hop()) / format.rate) {}

std::optional<SweepFinder::Sighting> Screen::add(std::span<const float> samples) {
  if (!bands_.add(samples)) {
    return std::nullopt;
  }
  if (const std::uint64_t block = hops_++ / hops_a_block; block < blocks_.size()) {
    blocks_[block] += std::reduce(bands_.powers().begin(), bands_.powers().end());
  }
  return finder_.add(bands_.powers());
}

void Screen::reset() {
  bands_.reset();
  finder_.reset();
  hops_ = 0;
  blocks_ = {};
}

std::span<const float> Screen::blocks() const {
  const auto opening = static_cast<std::size_t>(opening_seconds / block_seconds_);
  return std::span(blocks_).first(std::min<std::uint64_t>({hops_ / hops_a_block, opening, blocks_.size()}));
}

std::optional<double> Screen::lone_impulse() const {
  const std::span<const float> power = blocks();
  if (power.size() < 2 || power.size() < hops_ / hops_a_block) {
    return std::nullopt;
  }
  const std::size_t loudest = std::ranges::max_element(power) - power.begin();
  const float peak = power[loudest];
  const auto rise = static_cast<std::size_t>(0.2 / block_seconds_);  // A hall builds up, and clipping flattens the top.
  const auto before = power.first(loudest - std::min(loudest, rise));
  if (!before.empty() && std::ranges::max(before) > peak / 10) {
    return std::nullopt;
  }
  // Deconvolution can leave a trace of the direct sound at the very end.
  float lowest = peak;
  for (std::size_t block = loudest; block + 1 < power.size(); ++block) {
    if (power[block] > peak / 10 && power[block] > 4 * lowest) {
      return std::nullopt;
    }
    lowest = std::min(lowest, power[block]);
  }
  return std::min(lowest, power.back()) < peak / 30 ? std::optional(static_cast<double>(loudest) * block_seconds_)
                                                    : std::nullopt;
}

std::optional<double> Screen::interrupted_sound() const {
  const std::span<const float> power = blocks();
  const auto length = static_cast<std::size_t>(0.45 / block_seconds_);
  std::size_t best = 0;
  float level = 0;
  for (std::size_t first = 0; first + length < power.size(); ++first) {
    const auto [least, most] = std::ranges::minmax(power.subspan(first, length));
    if (most < 3 * least && least > level && std::ranges::min(power.subspan(first + length)) < least / 100) {
      best = first;
      level = least;
    }
  }
  return level > 0 && level > std::ranges::max(power) / 10 ? std::optional(static_cast<double>(best) * block_seconds_)
                                                           : std::nullopt;
}

// The powers of noise in neighbouring bins have a geometric mean 2.5 dB under their mean, and a room's echoes and
// colour add a little to that.
bool is_noise_like(std::span<const float> sound, int rate) {
  constexpr double most_unevenness = 6;  // dB.
  constexpr double group_width = 400;    // Hz.
  RealFft fft(std::bit_ceil(std::max<std::size_t>(sound.size(), rate / 8)));
  for (std::size_t index = 0; index < sound.size(); ++index) {
    const double phase = std::numbers::pi * static_cast<double>(index) / static_cast<double>(sound.size());
    fft.samples()[index] = static_cast<float>(sound[index] * std::pow(std::sin(phase), 2));
  }
  fft.forward();
  const auto bins = static_cast<std::size_t>(group_width * static_cast<double>(fft.size()) / rate);
  double unevenness = 0;
  double weights = 0;
  for (std::size_t group = 0; group < 8; ++group) {
    double mean = 0;
    double mean_level = 0;
    for (const auto value : fft.spectrum().subspan(group * bins + 3 * bins / 4, bins)) {
      const double power = std::norm(std::complex<double>(value)) + 1e-60;
      mean += power / static_cast<double>(bins);
      mean_level += 10 * std::log10(power) / static_cast<double>(bins);
    }
    // The groups between a note's partials hold only noise, so the loud ones count for more.
    unevenness += std::sqrt(mean) * (10 * std::log10(mean) - mean_level);
    weights += std::sqrt(mean);
  }
  return unevenness < most_unevenness * weights;
}

}  // namespace rt60::sweep

#include "dereverb/neural/shaper.h"

#include <Eigen/Core>
#include <algorithm>

namespace rt60::dereverb::neural {
namespace {

using Row = Eigen::Array<float, bands, 1>;

// In nepers, 30 dB. What is turned down further comes and goes with the voice, and real recordings rate lower for it.
constexpr float lowest_gain = -3.454F;
// The denoising gain is raised to this power, since the loss leaves noise wherever the network doubts.
constexpr float over_subtraction = 1.5F;

/// A tone in the middle of an odd bin turns by half a cycle in a hop.
float turn(std::size_t bin) { return bin % 2 == 1 ? -1 : 1; }

void add_next(const Shaping& shaping, const float* next_re, const float* next_im, float* re, float* im) {
  const auto& [real, imaginary] = shaping.next;
  for (std::size_t bin = 0; bin < single_bins; ++bin) {
    re[bin] += turn(bin) * (real[bin] * next_re[bin] - imaginary[bin] * next_im[bin]);
    im[bin] += turn(bin) * (real[bin] * next_im[bin] + imaginary[bin] * next_re[bin]);
  }
}

}  // namespace

Shaper::Shaper(const Grid& grid) : histories_(grid.channels), by_bin_(grid.bins) {}

void Shaper::reset() { std::ranges::fill(histories_, History{}); }

void Shaper::filter(const Shaping& shaping, const History& history, float* re, float* im) {
  constexpr std::size_t neighbours = (taps - 1) / 2;
  const auto& [now, last, before_last] = history;
  for (std::size_t bin = 0; bin < single_bins; ++bin) {
    const float sign = turn(bin);
    const std::size_t at = bin + 1;
    const std::array<float, neighbours> a{sign * last.re[at], before_last.re[at], now.re[at - 1], now.re[at + 1]};
    const std::array<float, neighbours> b{sign * last.im[at], before_last.im[at], now.im[at - 1], now.im[at + 1]};
    re[bin] -= shaping.filter[0][bin] * now.im[at];
    im[bin] += shaping.filter[0][bin] * now.re[at];
    for (std::size_t k = 0; k < neighbours; ++k) {
      const float real = shaping.filter[1 + k][bin];
      const float imaginary = shaping.filter[1 + neighbours + k][bin];
      re[bin] += real * a[k] - imaginary * b[k];
      im[bin] += real * b[k] + imaginary * a[k];
    }
  }
}

float Shaper::apply(const Shaping& shaping, float denoise, const Spectra& predicted, const Spectra& next,
                    Spectra& spectra) {
  spread(shaping.depth, by_bin_);
  for (std::size_t channel = 0; channel < spectra.channels(); ++channel) {
    float* const re = spectra.real(channel);
    float* const im = spectra.imag(channel);
    History& history = histories_[channel];
    std::shift_right(history.begin(), history.end(), 1);
    std::copy_n(re, single_bins, &history[0].re[1]);
    std::copy_n(im, single_bins, &history[0].im[1]);
    for (std::size_t bin = 0; bin < spectra.bins(); ++bin) {
      re[bin] -= by_bin_[bin] * predicted.real(channel)[bin];
      im[bin] -= by_bin_[bin] * predicted.imag(channel)[bin];
    }
    filter(shaping, history, re, im);
    add_next(shaping, next.real(channel), next.imag(channel), re, im);
  }
  BandValues gains;
  const auto keeping = Row::Map(shaping.keeping.data());
  const Row noisy = keeping.max(lowest_gain);
  const Row clean = (keeping + over_subtraction * Row::Map(shaping.denoising.data())).max(lowest_gain);
  Row::Map(gains.data()) = (noisy + denoise * (clean - noisy)).exp();
  spread(gains, by_bin_);
  spectra.scale(by_bin_);
  return gains.front();
}

}  // namespace rt60::dereverb::neural

#include "envelope/analytic.h"

#include <cmath>
#include <numbers>

#include "dsp/stft.h"

namespace rt60::envelope {
namespace {

constexpr double reach_seconds = 0.016;

}  // namespace

AnalyticMagnitude::AnalyticMagnitude(int rate, std::size_t channels)
    : channels_(channels),
      reach_(Stft::hop_near(reach_seconds, rate)),
      fft_(4 * reach_),
      blocks_(2 * reach_ * channels, 2 * reach_ * channels) {
  // The ideal transformer has the taps 2 / (π n) for odd n. They fade under a Hann window.
  const auto taps = fft_.samples();
  for (std::size_t n = 1; n < reach_; n += 2) {
    const double angle = std::numbers::pi * static_cast<double>(n);
    taps[n] = static_cast<float>((1 + std::cos(angle / static_cast<double>(reach_))) / angle);
    taps[taps.size() - n] = -taps[n];
  }
  fft_.forward();
  for (const std::complex<float> bin : fft_.spectrum()) {
    response_.push_back(bin.imag() / static_cast<float>(taps.size()));
  }
}

void AnalyticMagnitude::process(std::span<float> samples) {
  blocks_.process(samples, [this](auto input, auto output) { transform(input, output); });
}

// Overlap-save: of four reaches, the middle two are free of wrap-around.
void AnalyticMagnitude::transform(std::span<const float> input, std::span<float> output) {
  const auto samples = fft_.samples();
  const auto spectrum = fft_.spectrum();
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    for (std::size_t n = 0; n < samples.size(); ++n) {
      samples[n] = input[n * channels_ + channel];
    }
    fft_.forward();
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin) {
      spectrum[bin] = {-response_[bin] * spectrum[bin].imag(), response_[bin] * spectrum[bin].real()};
    }
    fft_.inverse();
    for (std::size_t n = 0; n < 2 * reach_; ++n) {
      output[n * channels_ + channel] = samples[reach_ + n];
    }
  }
  const float* real = &input[reach_ * channels_];
  for (std::size_t at = 0; at < output.size(); ++at) {
    output[at] = std::sqrt(real[at] * real[at] + output[at] * output[at]);
  }
}

}  // namespace rt60::envelope

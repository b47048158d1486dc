#include "dsp/stft.h"

#include <cmath>
#include <numbers>

namespace rt60 {
namespace {

bool has_only_small_factors(std::size_t number) {
  for (const std::size_t factor : {2, 3, 5}) {
    while (number % factor == 0) {
      number /= factor;
    }
  }
  return number == 1;
}

}  // namespace

void Spectra::mean_power(std::span<float> power) const {
  std::ranges::fill(power, 0.0F);
  const float share = 1 / static_cast<float>(channels_);
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    const float* re = real(channel);
    const float* im = imag(channel);
    for (std::size_t bin = 0; bin < bins_; ++bin) {
      power[bin] += share * (re[bin] * re[bin] + im[bin] * im[bin]);
    }
  }
}

void Spectra::scale(std::span<const float> gains) {
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    float* re = real(channel);
    float* im = imag(channel);
    for (std::size_t bin = 0; bin < bins_; ++bin) {
      re[bin] *= gains[bin];
      im[bin] *= gains[bin];
    }
  }
}

void Spectra::mix(float own, const Spectra& other, float share) {
  for (std::size_t index = 0; index < values_.size(); ++index) {
    values_[index] = own * values_[index] + share * other.values_[index];
  }
}

Stft::Stft(std::size_t hop, std::size_t channels)
    : hop_(hop),
      fft_(2 * hop),
      spectra_(channels, hop + 1),
      window_(2 * hop),
      input_(2 * hop * channels),
      output_(2 * hop * channels) {
  for (std::size_t n = 0; n < window_.size(); ++n) {
    const double position = (static_cast<double>(n) + 0.5) / static_cast<double>(window_.size());
    window_[n] = static_cast<float>(std::sin(std::numbers::pi * position));
  }
}

std::size_t Stft::hop_near(double seconds, int rate) {
  const auto wanted = static_cast<std::size_t>(std::max(1L, std::lround(seconds * rate)));
  for (std::size_t distance = 0;; ++distance) {
    for (const std::size_t hop : {wanted - distance, wanted + distance}) {
      if (has_only_small_factors(hop)) {
        return hop;
      }
    }
  }
}

void Stft::reset() {
  std::ranges::fill(input_, 0.0F);
  std::ranges::fill(output_, 0.0F);
  filled_ = 0;
}

void Stft::exchange(std::span<const float> in, std::span<float> out) {
  const std::size_t channels = spectra_.channels();
  const std::size_t frames = in.size() / channels;
  for (std::size_t channel = 0; channel < channels; ++channel) {
    float* to = &input_[(2 * channel + 1) * hop_ + filled_];
    const float* from = &output_[2 * channel * hop_ + filled_];
    for (std::size_t frame = 0; frame < frames; ++frame) {
      to[frame] = in[frame * channels + channel];
      out[frame * channels + channel] = from[frame];
    }
  }
  filled_ += frames;
}

void Stft::analyse() {
  const auto samples = fft_.samples();
  const auto spectrum = fft_.spectrum();
  const float scale = 1 / static_cast<float>(samples.size());
  for (std::size_t channel = 0; channel < spectra_.channels(); ++channel) {
    float* input = &input_[2 * channel * hop_];
    for (std::size_t n = 0; n < samples.size(); ++n) {
      samples[n] = scale * window_[n] * input[n];
    }
    std::copy_n(input + hop_, hop_, input);
    fft_.forward();
    float* re = spectra_.real(channel);
    float* im = spectra_.imag(channel);
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin) {
      re[bin] = spectrum[bin].real();
      im[bin] = spectrum[bin].imag();
    }
  }
  filled_ = 0;
}

void Stft::synthesise() {
  const auto samples = fft_.samples();
  const auto spectrum = fft_.spectrum();
  for (std::size_t channel = 0; channel < spectra_.channels(); ++channel) {
    const float* re = spectra_.real(channel);
    const float* im = spectra_.imag(channel);
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin) {
      spectrum[bin] = {re[bin], im[bin]};
    }
    fft_.inverse();
    float* output = &output_[2 * channel * hop_];
    for (std::size_t n = 0; n < hop_; ++n) {
      output[n] = output[hop_ + n] + window_[n] * samples[n];
      output[hop_ + n] = window_[hop_ + n] * samples[hop_ + n];
    }
  }
}

}  // namespace rt60

#include "sweep/quarter_octaves.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace rt60::sweep {

QuarterOctaves::QuarterOctaves(const Format& format)
    : channels_(format.channels),
      factor_(format.rate / min_rate),
      fft_(2 * half),
      input_(hop() * channels_),
      previous_(half * channels_) {
  for (std::size_t index = 0; index < window_.size(); ++index) {
    window_[index] = std::pow(std::sin(std::numbers::pi_v<float> * static_cast<float>(index) / (2 * half)), 2.0F);
  }
  const double bin_width = format.rate / static_cast<double>(2 * hop());
  for (std::size_t band = 0; band <= count; ++band) {
    // Where bins are wider than the lowest bands, each of those still gets one.
    edges_[band] = std::max<std::size_t>(std::ceil(lower_edge(band) / bin_width), band > 0 ? edges_[band - 1] + 1 : 0);
  }
}

double QuarterOctaves::lower_edge(std::size_t band) { return 200 * std::exp2(static_cast<double>(band) / 4); }

bool QuarterOctaves::add(std::span<const float> samples) {
  std::ranges::copy(samples, input_.begin() + static_cast<std::ptrdiff_t>(filled_ * channels_));
  filled_ += samples.size() / channels_;
  if (filled_ < hop()) {
    return false;
  }
  filled_ = 0;
  powers_ = {};
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    add_channel(channel);
  }
  return true;
}

void QuarterOctaves::add_channel(std::size_t channel) {
  const std::span<float> frame = fft_.samples();
  const std::span<float> kept = std::span(previous_).subspan(channel * half, half);
  const float* sample = &input_[channel];
  for (std::size_t index = 0; index < half; ++index) {
    float sum = 0;
    for (std::size_t step = 0; step < factor_; ++step) {
      sum += sample[(index * factor_ + step) * channels_];
    }
    frame[index] = kept[index] * window_[index];
    frame[half + index] = sum * window_[half + index];
    kept[index] = sum;
  }
  fft_.forward();
  const auto spectrum = fft_.spectrum();
  for (std::size_t band = 0; band < count; ++band) {
    float power = 0;
    for (std::size_t bin = edges_[band]; bin < edges_[band + 1]; ++bin) {
      power += spectrum[bin].real() * spectrum[bin].real() + spectrum[bin].imag() * spectrum[bin].imag();
    }
    powers_[band] += power;
  }
}

void QuarterOctaves::reset() {
  std::ranges::fill(previous_, 0.0F);
  filled_ = 0;
}

}  // namespace rt60::sweep

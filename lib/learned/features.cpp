#include "learned/features.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/simd.h"
#include "dsp/fast_log.h"

namespace rt60::learned {
namespace {

constexpr double lowest_edge = 60;     // Hz.
constexpr double highest_edge = 7200;  // Hz. Above this, resamplers differ.
constexpr double mel_knee = 700;       // Hz.
constexpr double bin_width = static_cast<double>(analysis_rate) / window_length;
constexpr double peak_fall = 0.005;  // Nepers of power a frame: 1.7 dB a second.
constexpr float depth = 17;          // Nepers under the peak at which levels are cut off: 74 dB.
constexpr float quietest = 1e-24F;   // Added to every power, so that silence has a logarithm.
constexpr float level_offset = 7;    // With the scale, puts levels around zero with a spread of about one.
constexpr float level_scale = 0.25F;
constexpr double probe_position = 1.2;  // Above an octave's centre, so that 4 kHz is probed beyond a telephone's band.

double edge(std::size_t index) {
  const double share = static_cast<double>(index) / (mel_bands + 1);
  return mel_knee *
         std::expm1(std::lerp(std::log1p(lowest_edge / mel_knee), std::log1p(highest_edge / mel_knee), share));
}

RT60_VECTOR_CLONES void apply_window(const float* samples, const float* window, float* windowed) noexcept {
  for (std::size_t index = 0; index < window_length; ++index) {
    windowed[index] = samples[index] * window[index];
  }
}

RT60_VECTOR_CLONES void square(const std::complex<float>* bins, float* powers) noexcept {
  for (std::size_t bin = 0; bin < window_length / 2; ++bin) {
    powers[bin] = bins[bin].real() * bins[bin].real() + bins[bin].imag() * bins[bin].imag();
  }
}

RT60_VECTOR_CLONES void take_logs(const float* values, float* logs) noexcept {
  for (std::size_t band = 0; band < mel_bands; ++band) {
    logs[band] = fast_log(values[band]);
  }
}

}  // namespace

Features::Features() : fft_(window_length), window_(window_length), bin_powers_(window_length / 2) {
  for (std::size_t index = 0; index < window_length; ++index) {
    const double sine = std::sin(std::numbers::pi * (static_cast<double>(index) + 0.5) / window_length);
    window_[index] = static_cast<float>(sine * sine);
  }
  for (std::size_t band = 0; band < mel_bands; ++band) {
    const double low = edge(band);
    const double centre = edge(band + 1);
    const double high = edge(band + 2);
    const auto first = static_cast<std::size_t>(std::ceil(low / bin_width));
    filters_[band] = {first, padded(static_cast<std::size_t>(high / bin_width) + 1 - first)};
    for (std::size_t bin = first; bin < first + filters_[band].length; ++bin) {
      const double frequency = static_cast<double>(bin) * bin_width;
      const double weight = std::min((frequency - low) / (centre - low), (high - frequency) / (high - centre));
      weights_.push_back(static_cast<float>(std::max(weight, 0.0)));
    }
    for (std::size_t octave = 0; octave < octave_centres.size(); ++octave) {
      if (centre <= probe_position * octave_centres[octave]) {
        octave_bands_[octave] = band;
      }
    }
  }
  reset();
}

MelFrame Features::analyse(std::span<const float, window_length> samples) {
  apply_window(samples.data(), window_.data(), fft_.samples().data());
  fft_.forward();
  square(fft_.spectrum().data(), bin_powers_.data());

  std::array<float, mel_bands> powers;
  const float* weights = weights_.data();
  for (std::size_t band = 0; band < mel_bands; ++band) {
    Lanes total = {};
    for (std::size_t bin = 0; bin < filters_[band].length; bin += lanes, weights += lanes) {
      total += load(weights) * load(&bin_powers_[filters_[band].first_bin + bin]);
    }
    powers[band] = sum(total) + quietest;
  }

  MelFrame frame;
  take_logs(powers.data(), frame.levels.data());
  const float loudest = std::ranges::max(frame.levels);
  // The least peak is that which puts silence at the cut-off.
  peak_ = std::max<double>({peak_ - peak_fall, loudest, std::log(quietest) + depth});
  const auto peak = static_cast<float>(peak_);
  for (float& level : frame.levels) {
    level = (std::max(level - peak, -depth) + level_offset) * level_scale;
  }
  const float gain = std::exp(-peak);
  std::ranges::transform(octave_bands_, frame.octaves.begin(), [&](std::size_t band) { return powers[band] * gain; });
  frame.loudest = loudest - peak;
  return frame;
}

void Features::reset() { peak_ = std::log(quietest); }

}  // namespace rt60::learned

#include "learned/features.h"

#include <algorithm>
#include <cmath>
#include <numbers>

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

MelFilters mel_filters() {
  MelFilters filters;
  for (std::size_t band = 0; band < mel_bands; ++band) {
    filters.first_bins[band] = static_cast<std::size_t>(std::ceil(edge(band) / bin_width));
    const auto last_bin = static_cast<std::size_t>(edge(band + 2) / bin_width);
    std::size_t& length = filters.lengths[band / lanes];
    length = std::max(length, padded(last_bin + 1 - filters.first_bins[band]));
  }
  for (std::size_t group = 0; group < filters.lengths.size(); ++group) {
    for (std::size_t index = 0; index < filters.lengths[group] * lanes; ++index) {
      const std::size_t band = group * lanes + index / lanes % lanes;
      const std::size_t bin = filters.first_bins[band] + index / (lanes * lanes) * lanes + index % lanes;
      const double frequency = static_cast<double>(bin) * bin_width;
      const double rising = (frequency - edge(band)) / (edge(band + 1) - edge(band));
      const double falling = (edge(band + 2) - frequency) / (edge(band + 2) - edge(band + 1));
      filters.weights.push_back(static_cast<float>(std::max(std::min(rising, falling), 0.0)));
    }
  }
  return filters;
}

RT60_VECTOR_CLONES void filter(const MelFilters& filters, const float* bins, float* powers) noexcept {
  const float* weights = filters.weights.data();
  for (std::size_t first = 0; first < mel_bands; first += lanes) {
    std::array<Lanes, lanes> totals{};
    for (std::size_t bin = 0; bin < filters.lengths[first / lanes]; bin += lanes) {
#pragma GCC unroll 8
      for (std::size_t k = 0; k < lanes; ++k, weights += lanes) {
        totals[k] += load(weights) * load(bins + filters.first_bins[first + k] + bin);
      }
    }
    store(powers + first, sums(totals) + quietest);
  }
}

/// Returns the largest.
RT60_VECTOR_CLONES float take_logs(const float* values, float* logs) noexcept {
  for (std::size_t band = 0; band < mel_bands; ++band) {
    logs[band] = fast_log(values[band]);
  }
  Lanes most = load(logs);
  for (std::size_t band = lanes; band < mel_bands; band += lanes) {
    most = load(logs + band) > most ? load(logs + band) : most;
  }
  return std::max({most[0], most[1], most[2], most[3], most[4], most[5], most[6], most[7]});
}

RT60_VECTOR_CLONES void scale_levels(float peak, float* levels) noexcept {
  for (std::size_t band = 0; band < mel_bands; ++band) {
    levels[band] = (std::max(levels[band] - peak, -depth) + level_offset) * level_scale;
  }
}

}  // namespace

Features::Features()
    : fft_(window_length), window_(window_length), bin_powers_(window_length / 2), filters_(mel_filters()) {
  for (std::size_t index = 0; index < window_length; ++index) {
    const double sine = std::sin(std::numbers::pi * (static_cast<double>(index) + 0.5) / window_length);
    window_[index] = static_cast<float>(sine * sine);
  }
  for (std::size_t band = 0; band < mel_bands; ++band) {
    for (std::size_t octave = 0; octave < octave_centres.size(); ++octave) {
      if (edge(band + 1) <= probe_position * octave_centres[octave]) {
        octave_bands_[octave] = band;
      }
    }
  }
  reset();
}

MelFrame Features::analyse(std::span<const float, window_length> samples) {
  apply_window(samples.data(), window_.data(), fft_.samples().data());
  fft_.forward(bin_powers_);

  std::array<float, mel_bands> powers;
  filter(filters_, bin_powers_.data(), powers.data());

  MelFrame frame;
  const float loudest = take_logs(powers.data(), frame.levels.data());
  // The least peak is that which puts silence at the cut-off.
  peak_ = std::max<double>({peak_ - peak_fall, loudest, std::log(quietest) + depth});
  const auto peak = static_cast<float>(peak_);
  scale_levels(peak, frame.levels.data());
  const float gain = std::exp(-peak);
  std::ranges::transform(octave_bands_, frame.octaves.begin(), [&](std::size_t band) { return powers[band] * gain; });
  frame.loudest = loudest - peak;
  return frame;
}

void Features::reset() { peak_ = std::log(quietest); }

}  // namespace rt60::learned

#include "cepstrum/cepstral_mean.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "cepstrum/settings.h"
#include "core/simd.h"
#include "dsp/fast_log.h"

namespace rt60::cepstrum {
namespace {

constexpr std::size_t window_slots = 8;  // Each costs 128 kB a channel.

// The offset is taken out, since its leakage would bury a faint signal.
RT60_VECTOR_CLONES void apply_window(const float* block, const float* window, float* out) noexcept {
  Lanes total{};
  for (std::size_t at = 0; at < block_size; at += lanes) {
    total += load(block + at);
  }
  const float offset = sum(total) / block_size;
  for (std::size_t at = 0; at < block_size; at += lanes) {
    store(out + at, (load(block + at) - offset) * load(window + at));
  }
}

RT60_VECTOR_CLONES void take_log_power(const std::complex<float>* __restrict spectrum, float* __restrict out) noexcept {
  for (std::size_t bin = 0; bin < block_bins; ++bin) {
    out[bin] = fast_log(spectrum[bin].real() * spectrum[bin].real() + spectrum[bin].imag() * spectrum[bin].imag());
  }
}

RT60_VECTOR_CLONES void move_towards(float* __restrict mean, const float* __restrict value, float share) noexcept {
  for (std::size_t bin = 0; bin < block_bins; ++bin) {
    mean[bin] += (value[bin] - mean[bin]) * share;
  }
}

// Any sound that varies has a speckled spectrum: log powers a few bins apart differ by π²/3 in the mean square.
// Silence, and the leakage of steady tones, are smooth.
bool is_speckled(std::span<const float> log_power) {
  constexpr std::size_t first = 350 * block_size / rate;
  constexpr std::size_t count = 1024;
  constexpr std::size_t apart = 8;  // Beyond the window's main lobe; and count * apart bins reach 1350 Hz.
  double squares = 0;
  for (std::size_t bin = first; bin < first + count * apart; bin += apart) {
    const double difference = log_power[bin + apart] - log_power[bin];
    squares += difference * difference;
  }
  return squares / count > 1;
}

}  // namespace

void CepstralMean::Part::clear() {
  std::ranges::fill(log_power, 0.F);
  blocks = 0;
}

CepstralMean::CepstralMean(std::size_t channels, double window)
    : channels_(channels, Windowed<Part>(window, {std::vector<float>(block_bins)}, window_slots)),
      hamming_(block_size),
      log_power_(block_bins),
      fft_(block_size) {
  for (std::size_t at = 0; at < block_size; ++at) {
    hamming_[at] = 0.54F - 0.46F * std::cos(2 * std::numbers::pi_v<float> * static_cast<float>(at) / block_size);
  }
}

void CepstralMean::advance_to(double time) {
  for (Windowed<Part>& channel : channels_) {
    channel.advance_to(time);
  }
}

void CepstralMean::add(std::size_t channel, std::span<const float> block) {
  apply_window(block.data(), hamming_.data(), fft_.samples().data());
  fft_.forward();
  take_log_power(fft_.spectrum().data(), log_power_.data());
  if (is_speckled(log_power_)) {
    Part& part = channels_[channel].current();
    ++part.blocks;
    move_towards(part.log_power.data(), log_power_.data(), 1 / static_cast<float>(part.blocks));
  }
}

void CepstralMean::clear() {
  for (Windowed<Part>& channel : channels_) {
    channel.clear();
  }
}

std::size_t CepstralMean::blocks(std::size_t channel) const {
  std::size_t total = 0;
  for (const Part& part : channels_[channel].slots()) {
    total += part.blocks;
  }
  return total;
}

std::span<const float> CepstralMean::cepstrum(std::size_t channel) {
  std::ranges::fill(log_power_, 0.F);
  std::size_t so_far = 0;
  for (const Part& part : channels_[channel].slots()) {
    if (part.blocks > 0) {
      so_far += part.blocks;
      const float share = static_cast<float>(part.blocks) / static_cast<float>(so_far);
      move_towards(log_power_.data(), part.log_power.data(), share);
    }
  }
  // Half for power to magnitude, and the inverse transform's scale.
  std::ranges::transform(log_power_, fft_.spectrum().begin(), [](float value) { return value / (2 * block_size); });
  fft_.inverse();
  return fft_.samples().first(response_size);
}

}  // namespace rt60::cepstrum

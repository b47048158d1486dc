#include "cepstrum/reconstruction.h"

#include <algorithm>
#include <cmath>
#include <complex>

#include "cepstrum/settings.h"

namespace rt60::cepstrum {
namespace {

constexpr std::size_t size = 2 * response_size;  // What the exponential adds beyond the end must not wrap round.
constexpr std::size_t bins = size / 2 + 1;

constexpr std::size_t bin_at(std::size_t frequency) { return frequency * size / rate; }

// Nepers above the mean. A room's magnitudes follow Rayleigh's law, which passes this at one frequency in 500.
constexpr float highest_peak = 1.2F;
constexpr std::size_t equaliser_reach = bin_at(20);  // Narrower would reshape the decay of a small room.
constexpr std::size_t first_middle = bin_at(354);
constexpr std::size_t last_middle = bin_at(1414);

}  // namespace

Reconstruction::Reconstruction() : fft_(size), power_below_(bins + 1), middle_powers_(last_middle - first_middle) {}

// Doubling the positive quefrencies and dropping the negative ones gives the minimum phase as the imaginary part.
void Reconstruction::take_log_spectrum(std::span<const float> cepstrum) {
  const auto rest = std::ranges::transform(cepstrum, fft_.samples().begin(), [](float x) { return 2 * x; }).out;
  std::fill(rest, fft_.samples().end(), 0.F);
  fft_.forward();
}

void Reconstruction::take_spectrum(std::span<const float> cepstrum) {
  take_log_spectrum(cepstrum);
  for (std::complex<float>& bin : fft_.spectrum()) {
    bin = std::polar(std::exp(bin.real()), bin.imag());
  }
}

std::span<const float> Reconstruction::to_time() {
  fft_.inverse();
  const std::span<float> result = fft_.samples().first(response_size);
  for (float& sample : result) {
    sample /= size;
  }
  return result;
}

void Reconstruction::limit_peaks(std::span<float> cepstrum, std::size_t first) {
  take_log_spectrum(cepstrum);
  for (std::complex<float>& bin : fft_.spectrum()) {
    bin = std::min(bin.real(), highest_peak);
  }
  std::ranges::copy(to_time().subspan(first), cepstrum.subspan(first).begin());
}

std::span<const float> Reconstruction::response(std::span<const float> cepstrum) {
  take_spectrum(cepstrum);
  return to_time();
}

std::span<const float> Reconstruction::even_tail(std::span<const float> cepstrum) {
  take_spectrum(cepstrum);
  for (std::complex<float>& bin : fft_.spectrum()) {
    bin -= 1;
  }
  equalise();
  return to_time();
}

// Everything goes to the median level of the 500 Hz and 1 kHz octaves, which keeps the tail's strength.
void Reconstruction::equalise() {
  const std::span<std::complex<float>> spectrum = fft_.spectrum();
  for (std::size_t bin = 0; bin < bins; ++bin) {
    power_below_[bin + 1] = power_below_[bin] + std::norm(spectrum[bin]);
  }
  const auto power_near = [this](std::size_t bin) {
    const std::size_t first = bin - std::min(bin, equaliser_reach);
    const std::size_t last = std::min(bin + equaliser_reach, bins);
    return static_cast<float>(power_below_[last] - power_below_[first]) / static_cast<float>(last - first) + 1e-6F;
  };
  for (std::size_t bin = first_middle; bin < last_middle; ++bin) {
    middle_powers_[bin - first_middle] = power_near(bin);
  }
  const auto median = middle_powers_.begin() + std::ssize(middle_powers_) / 2;
  std::ranges::nth_element(middle_powers_, median);
  for (std::size_t bin = 0; bin < bins; ++bin) {
    spectrum[bin] *= std::sqrt(*median / power_near(bin));
  }
}

}  // namespace rt60::cepstrum

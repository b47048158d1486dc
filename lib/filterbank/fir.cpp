#include "filterbank/fir.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "dsp/fft.h"
#include "dsp/remez.h"
#include "filterbank/convolution.h"

namespace rt60::filterbank {
namespace {

// The lowest band needs thousands of taps, more than the exchange algorithm can handle. But constant-Q filters are one
// filter stretched in time, so a short one is designed with this cutoff, in cycles a sample, and then stretched.
constexpr double prototype_cutoff = 0.2;
constexpr double ripple_db = 66;  // A band has the ripple of two low-passes, and is to be 60 dB down.

// The width of the transition over the cutoff: a little under a band's, so that each band has a flat top.
double transition(const std::vector<Band>& bands) {
  const double ratio = bands.size() > 1 ? bands[1].centre / bands[0].centre : std::sqrt(2.0);
  return std::clamp(1.6 * (ratio - 1) / (ratio + 1), 0.04, 0.6);
}

std::size_t prototype_half_length(const std::vector<Band>& bands) {
  // Kaiser's estimate of an equiripple filter's length.
  return static_cast<std::size_t>(std::ceil((ripple_db - 13) / (14.6 * transition(bands) * prototype_cutoff) / 2)) + 1;
}

}  // namespace

std::size_t fir_half_length(const std::vector<Band>& bands, int rate) {
  constexpr double margin = 8;  // Taps of the prototype. Stretching interpolates, which spreads its ends.
  const double lowest_cutoff = bands.front().low > 0 ? bands.front().low : bands.front().high;
  const double stretch = std::max(prototype_cutoff * rate / lowest_cutoff, 1.0);
  return static_cast<std::size_t>((static_cast<double>(prototype_half_length(bands)) + margin) * stretch);
}

Design fir_bank(const std::vector<Band>& bands, int rate) {
  const double reach = transition(bands) * prototype_cutoff / 2;
  const std::vector<double> prototype =
      equiripple_lowpass(prototype_half_length(bands), prototype_cutoff - reach, prototype_cutoff + reach);
  const auto lowpass = [&](double cutoff, double hertz) -> double {
    if (cutoff >= rate / 2.0) {
      return 1;
    }
    return hertz * prototype_cutoff < cutoff / 2 ? symmetric_gain(prototype, hertz * prototype_cutoff / cutoff) : 0;
  };

  const std::size_t half_length = fir_half_length(bands, rate);
  RealFft fft(std::bit_ceil(4 * half_length));
  const auto size = static_cast<double>(fft.size());
  std::vector<std::vector<float>> kernels;
  for (const Band& band : bands) {
    for (std::size_t bin = 0; bin < fft.spectrum().size(); ++bin) {
      const double hertz = static_cast<double>(bin) * rate / size;
      fft.spectrum()[bin] = static_cast<float>((lowpass(band.high, hertz) - lowpass(band.low, hertz)) / size);
    }
    fft.inverse();
    std::vector<float>& kernel = kernels.emplace_back(2 * half_length + 1);
    for (std::size_t tap = 0; tap <= half_length; ++tap) {
      kernel[half_length - tap] = kernel[half_length + tap] = fft.samples()[tap];
    }
  }
  return convolution(kernels, half_length);
}

}  // namespace rt60::filterbank

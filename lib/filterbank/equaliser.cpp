#include "filterbank/equaliser.h"

#include <algorithm>
#include <bit>
#include <complex>

#include "core/float_environment.h"
#include "dsp/fft.h"
#include "filterbank/convolution.h"

namespace rt60::filterbank {
namespace {

constexpr double weakest_gain = 0.12;  // Relative to the strongest. Below it, a frequency is outside the bank.
// Cutting the filter's ends costs as much as losing this many Hz of the spectrum. The loss falls on the lowest bands,
// so it is stated in Hz and not as a share of the rate: for sound 300 Hz wide it is 50 dB down.
constexpr double lost_hertz = 0.003;

// Inverts the spectrum, fading smoothly to nothing where it is weak. Returns the strongest power gain it had.
double invert(std::span<std::complex<float>> spectrum, std::size_t size) {
  double strongest = 0;
  for (const std::complex<double> gain : spectrum) {
    strongest = std::max(strongest, std::norm(gain));
  }
  for (std::complex<float>& gain : spectrum) {
    const double floor = strongest * weakest_gain * weakest_gain;
    const double power = std::norm(gain) / floor;
    const double cube = power * power * power;
    gain = std::conj(gain) * static_cast<float>(cube / (cube * power + 1) / floor / static_cast<double>(size));
  }
  return strongest;
}

// How many taps from `outer` inwards, `most` at most, hold less than `energy` together.
template <typename Iterator>
std::size_t negligible(Iterator outer, std::size_t most, double energy) {
  std::size_t count = 0;
  for (; count < most; ++count, ++outer) {
    energy -= *outer * *outer;
    if (energy < 0) {
      break;
    }
  }
  return count;
}

}  // namespace

std::vector<float> impulse_response(const Design& design, std::size_t frames) {
  const FloatEnvironment environment;
  const auto filter = design();
  const std::size_t outputs = filter->shape().outputs;
  std::vector<float> response(frames * outputs);
  std::vector<float> in(Filter::max_frames);
  for (std::size_t done = 0; done < frames; done += in.size()) {
    const std::size_t count = std::min(in.size(), frames - done);
    in[0] = done == 0 ? 1 : 0;
    filter->process(std::span(in).first(count), std::span(response).subspan(done * outputs, count * outputs));
  }
  return response;
}

Design equaliser(const Design& path, std::size_t ring, int rate) {
  const std::size_t latency = path()->shape().latency;
  RealFft fft(std::bit_ceil(latency + 4 * ring));  // The inverse may ring for longer than the path.
  const std::vector<float> response = impulse_response(path, fft.size());
  std::ranges::rotate_copy(response, response.begin() + static_cast<std::ptrdiff_t>(latency), fft.samples().begin());
  fft.forward();
  const double strongest = invert(fft.spectrum(), fft.size());
  fft.inverse();

  const std::size_t middle = fft.size() / 2;
  const auto taps = fft.samples();
  std::rotate(taps.begin(), taps.begin() + static_cast<std::ptrdiff_t>(middle), taps.end());
  const double energy = lost_hertz / rate / strongest;
  const std::size_t first = negligible(taps.begin(), middle, energy);
  const auto kept = taps.subspan(first, taps.size() - first - negligible(taps.rbegin(), middle - 1, energy));
  return convolution({{kept.begin(), kept.end()}}, middle - first);
}

}  // namespace rt60::filterbank

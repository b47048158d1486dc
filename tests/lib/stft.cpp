// The short-time Fourier transform, against closed forms.

#include "dsp/stft.h"

#include <array>
#include <numbers>

#include "support/processing.h"
// Last, for Check's macros.
#include "support/lib_test.h"

using namespace rt60;
using namespace rt60::test;

TEST_ROWS(untouched_spectra_give_the_input_back, 3) {
  const std::size_t hop = std::array{128, 375, 720}[row];
  const Signal input = noise(1, 16000, 1);
  Stft stft(hop, 2);
  Signal output(input.size());
  stft.process(input, output, [](Spectra& /*spectra*/) {});
  const auto delay = static_cast<std::ptrdiff_t>(2 * stft.latency());
  CHECK(error_db(Signal(output.begin() + delay, output.end()), Signal(input.begin(), input.end() - delay)) < -120);
}

TEST_ROWS(a_sine_has_the_same_bin_and_size_at_any_rate, 2) {
  const int rate = std::array{8000, 96000}[row];
  Stft stft(Stft::hop_near(0.016, rate), 1);
  Signal output(rate);
  Signal power(stft.bins());
  stft.process(tone(1, rate, 1000), output, [&](Spectra& spectra) { spectra.mean_power(power); });
  CHECK_NEAR(std::sqrt(power[32]), 1 / std::numbers::pi, 1e-3);
}

TEST(hops_have_small_factors_and_stay_near) {
  CHECK(Stft::hop_near(0.016, 44100) == 720);
  for (int rate = min_rate; rate <= max_rate; rate += 50) {
    CHECK_NEAR(static_cast<double>(Stft::hop_near(0.016, rate)) / rate, 0.016, 0.001);
  }
}

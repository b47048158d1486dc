// The shared building blocks, against closed forms.

#include <algorithm>
#include <array>
#include <numbers>

#include "core/format.h"
#include "dsp/butterworth.h"
#include "dsp/fft.h"
#include "dsp/histogram.h"
#include "dsp/line_fit.h"
#include "dsp/resampler.h"
#include "dsp/windowed.h"
#include "support/lib_test.h"

using namespace rt60;
using namespace rt60::test;

namespace {

Signal resample(const Signal& input, int from, int to, std::size_t block) {
  Resampler resampler(from, to, 1);
  Signal output;
  for (std::size_t at = 0; at < input.size(); at += block) {
    resampler.process(std::span(input).subspan(at, std::min(block, input.size() - at)));
    output.insert(output.end(), resampler.channel(0).begin(), resampler.channel(0).end());
  }
  return output;
}

constexpr std::array rates{8000, 11025, 16000, 22050, 44100, 44101, 32000, 48000, 192000};

}  // namespace

TEST(fft_puts_a_tone_in_its_bin_and_inverts) {
  RealFft fft(1000);
  const Signal signal = tone(1, 1000, 50);
  std::ranges::copy(signal, fft.samples().begin());
  fft.forward();
  CHECK_NEAR(fft.spectrum()[50].imag(), -500, 1e-2);
  CHECK_NEAR(std::abs(fft.spectrum()[51]), 0, 1e-2);
  fft.inverse();
  CHECK_NEAR(fft.samples()[7] / 1000, signal[7], 1e-5);
}

TEST_ROWS(fft_is_the_sum_written_out, 7) {
  const std::size_t size = std::array{2, 6, 16, 18, 44, 126, 512}[row];
  const Signal signal = noise(1, static_cast<int>(size), 1);
  RealFft fft(size);
  std::ranges::copy(signal, fft.samples().begin());
  Signal powers(size / 16 * 8);
  fft.forward(powers);
  for (std::size_t bin = 0; bin <= size / 2; ++bin) {
    std::complex<double> total;
    for (std::size_t n = 0; n < size; ++n) {
      total += double{signal[n]} * std::polar(1.0, -2 * std::numbers::pi * static_cast<double>(bin * n) / size);
    }
    CHECK_NEAR(std::abs(std::complex<double>(fft.spectrum()[bin]) - total), 0, 1e-4);
    CHECK(bin >= powers.size() || std::abs(std::sqrt(powers[bin]) - std::abs(total)) < 1e-4);
  }
  fft.inverse();
  CHECK(rms(mix(signal, Signal(fft.samples().begin(), fft.samples().end()), -1.0 / size)) < 1e-6);
  CHECK_THROWS(RealFft(size + 1), "even");
}

TEST_ROWS(butterworth_follows_its_formula, 6) {
  const int order = row + 1;
  const auto warp = [](double f) { return std::tan(std::numbers::pi * f / 8000); };
  const auto gain = [&](double x) { return 1 / std::sqrt(1 + std::pow(x, 2 * order)); };
  for (const double f : {50.0, 300.0, 500.0, 700.0, 1000.0, 3000.0}) {
    const double w = warp(f);
    const double detuning = (w * w - warp(500) * warp(1000)) / (w * (warp(1000) - warp(500)));
    CHECK_NEAR(std::abs(response(butterworth::lowpass(order, 500, 8000), f, 8000)), gain(w / warp(500)), 1e-9);
    CHECK_NEAR(std::abs(response(butterworth::highpass(order, 500, 8000), f, 8000)), gain(warp(500) / w), 1e-9);
    CHECK_NEAR(std::abs(response(butterworth::bandpass(order, 500, 1000, 8000), f, 8000)), gain(detuning), 1e-9);
  }
  CHECK_THROWS(butterworth::lowpass(order, 4000, 8000), "half the sample rate");
}

TEST(cascade_is_3_db_down_at_the_edge) {
  Signal signal = tone(1, 8000, 500);
  Cascade(butterworth::bandpass(3, 500, 1000, 8000)).process(signal);
  CHECK_NEAR(rms(std::span(signal).last(4000)), 0.5, 1e-4);
}

TEST_ROWS(resampler_keeps_a_tone_and_its_timing, rates.size()) {
  const Signal output = resample(tone(0.5, rates[row], 3000), rates[row], 16000, max_block);
  CHECK_NEAR(output.size(), 8000, 40);
  const Signal error = mix(output, tone(0.5, 16000, 3000), -1);
  CHECK(decibels(rms(std::span(error).subspan(100))) < -60);
  CHECK(resample(tone(0.5, rates[row], 3000), rates[row], 16000, 7) == output);
}

TEST(resampler_rejects_what_would_alias) {
  const Signal output = resample(tone(0.5, 48000, 0.58 * 16000), 48000, 16000, max_block);
  CHECK(decibels(rms(std::span(output).subspan(100)) * std::numbers::sqrt2) < -69);
}

TEST(line_fit_matches_a_worked_example_far_from_the_origin) {
  LineFit fit;
  fit.add(1e9, 0);
  CHECK(!fit.line());
  fit.add(1e9 + 1, 2);
  fit.add(1e9 + 2, 1);
  CHECK_NEAR(fit.line()->slope, 0.5, 1e-9);
  CHECK_NEAR(fit.line()->correlation, 0.5, 1e-9);
  CHECK_NEAR(fit.line()->mean_squared_error, 0.5, 1e-9);
  CHECK_NEAR(fit.line()->at(1e9), 0.5, 1e-6);
}

TEST(histogram_gives_quantiles_and_the_lowest_dominant_peak) {
  Histogram histogram(0, 10, 10, Histogram::Scale::linear);
  CHECK(!histogram.quantile(0.5) && !histogram.lowest_peak(0.5));
  histogram.add(0.5, 1);
  histogram.add(3.5, 4);
  histogram.add(7.5, 5);
  histogram.add(10.5, 100);
  histogram.add(std::nan(""), 100);
  CHECK_NEAR(*histogram.quantile(0.3), 3.5, 1e-12);
  CHECK_NEAR(*histogram.lowest_peak(0.5), 3.5, 1e-12);
  CHECK_NEAR(*histogram.lowest_peak(1), 7.5, 1e-12);
  CHECK_NEAR(Histogram(1, 100, 1, Histogram::Scale::logarithmic).centre(0), 10, 1e-12);
}

TEST(windowed_evidence_expires) {
  const Histogram empty(0, 1, 1, Histogram::Scale::linear);
  Windowed<Histogram> recent(16, empty);
  Windowed<Histogram> all(0, empty);
  for (int second = 0; second < 100; ++second) {
    for (auto* evidence : {&recent, &all}) {
      evidence->advance_to(second);
      evidence->current().add(0.5);
    }
  }
  CHECK(recent.merged().total() == 16 && all.merged().total() == 100);
  recent.advance_to(1e9);
  CHECK(recent.merged().total() == 0);
}

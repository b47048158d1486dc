// The sliding line against a direct fit, and the slope estimator against envelopes and rooms of known decay.

#include "slope/slope.h"

#include <array>

#include "envelope/follower.h"
#include "filterbank/filterbank.h"
#include "support/processing.h"
// Last, for Check's macros.
#include "support/lib_test.h"

using namespace rt60;
using namespace rt60::test;

namespace {

constexpr int rate = 8000;

Estimate estimate_of(const Format& format, const Signal& envelope, const slope::Settings& settings = {}) {
  slope::Slope estimator({.format = format}, settings);
  estimator.feed(envelope);
  return estimator.read();
}

/// Through the default filterbank and the envelope follower.
Estimate estimate_of_audio(const Signal& audio, const Format& format, const envelope::Settings& how = {}) {
  const auto splitter = filterbank::make_splitter(format, {});
  envelope::Follower follower(splitter->output_format(), how);
  return estimate_of(follower.output_format(), run_aligned(follower, run_aligned(*splitter, audio)));
}

/// An amplitude that jumps to 1 and falls by 50 dB, again and again.
Signal sawtooth(double rt60, double seconds) {
  Signal envelope(std::lround(seconds * rate));
  for (std::size_t n = 0; n < envelope.size(); ++n) {
    const double fall = std::fmod(60 * static_cast<double>(n) / rate / rt60, 50);
    envelope[n] = static_cast<float>(std::pow(10, -fall / 20));
  }
  return envelope;
}

const Format plain_envelope{.rate = rate, .envelope = Envelope::linear};
constexpr std::array rooms{0.25, 0.5, 1.0, 2.0};

}  // namespace

TEST(the_sliding_line_is_the_direct_fit_even_after_a_million_levels) {
  const Signal levels = mix(noise(125, rate, 1, 10), Signal(1'000'000, -80));
  SlidingLine sliding(40);
  for (const float level : levels) {
    sliding.add(level);
  }
  LineFit direct;
  for (std::size_t x = 0; x < 40; ++x) {
    direct.add(static_cast<double>(x), levels[levels.size() - 40 + x]);
  }
  const Line wanted = direct.line().value_or(Line{});
  CHECK_NEAR(sliding.line().slope, wanted.slope, 1e-4);
  CHECK_NEAR(sliding.line().intercept, wanted.intercept, 2e-3);
  CHECK_NEAR(sliding.line().correlation, wanted.correlation, 1e-4);
  CHECK_NEAR(sliding.level(3), levels[levels.size() - 4], 2e-3);
}

TEST(each_band_gets_the_time_of_its_own_exponential) {
  const Format format{.rate = rate, .channels = 3, .band_centres = {125, 700, 3000}, .envelope = Envelope::linear};
  const Estimate estimate = estimate_of(format, interleave({sawtooth(5, 20), sawtooth(0.8, 20), sawtooth(0.15, 20)}));
  CHECK_NEAR(estimate.band_rt60[0], 5, 0.25);
  CHECK_NEAR(estimate.band_rt60[1], 0.8, 0.04);
  CHECK_NEAR(estimate.band_rt60[2], 0.15, 0.008);
  CHECK_NEAR(estimate.rt60.value_or(0), 0.8, 0.04);
}

TEST(the_percentile_counts_from_the_steepest_slope) {
  const Signal envelope = joined(sawtooth(0.5, 10), sawtooth(1, 10));
  const auto at = [&](double percentile) {
    return estimate_of(plain_envelope, envelope, {.regression_window = 0.1, .percentile = percentile}).rt60.value_or(0);
  };
  CHECK_NEAR(at(25), 0.5, 0.025);
  CHECK_NEAR(at(75), 1, 0.05);
}

TEST_ROWS(finds_the_decay_of_a_room, rooms.size()) {
  const Estimate estimate = estimate_of_audio(talk_in_room(20, rate, rooms[row], 3), {.rate = rate});
  CHECK_NEAR(estimate.rt60.value_or(0), rooms[row], 0.2 * rooms[row]);
}

TEST(scale_gain_polarity_and_a_dead_channel_do_not_matter) {
  const Signal talk = talk_in_room(10, rate, 0.6, 4);
  const double wanted = estimate_of_audio(talk, {.rate = rate}).rt60.value_or(0);
  CHECK_NEAR(wanted, 0.6, 0.12);
  CHECK_NEAR(estimate_of_audio(talk, {.rate = rate}, {.scale = Envelope::db}).rt60.value_or(0), wanted, 0.003);
  const Signal odd = scaled(interleave({talk, scaled(talk, -1), Signal(talk.size())}), 1e-4);
  CHECK_NEAR(estimate_of_audio(odd, {.rate = rate, .channels = 3}).rt60.value_or(0), wanted, 0.003);
}

TEST(steady_sound_and_cuts_have_no_decay) {
  CHECK(estimate_of_audio(noise(30, rate, 5), {.rate = rate}).status == status::no_decay);
  CHECK(estimate_of_audio(tone(5, rate, 440), {.rate = rate}).status == status::no_decay);
  CHECK(estimate_of_audio(noise(0.3, rate, 5), {.rate = rate}).status == status::too_short);
  CHECK(estimate_of_audio(Signal(rate), {.rate = rate}, {.scale = Envelope::db}).status == status::silence);
  Signal gated;
  for (int cut = 0; cut < 20; ++cut) {
    gated = joined(joined(gated, Signal(rate / 2, 1)), Signal(rate / 2));
  }
  CHECK(estimate_of(plain_envelope, gated).status == status::no_decay);
}

TEST(wrong_input_and_settings_are_refused) {
  CHECK_THROWS(estimate_of({.rate = rate}, {}), "rt60envelope");
  CHECK_THROWS(estimate_of(plain_envelope, {}, {.regression_window = 0.001}), "regression window");
  CHECK_THROWS(estimate_of(plain_envelope, {}, {.percentile = 101}), "percentile");
}

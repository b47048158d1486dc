// The envelope follower, against signals whose envelope is known in closed form.

#include <array>
#include <numbers>

#include "envelope/follower.h"
#include "support/processing.h"
// Last, for Check's macros.
#include "support/lib_test.h"

using namespace rt60;
using namespace rt60::envelope;
using namespace rt60::test;

namespace {

constexpr std::array rates{8000, 22050, 48000, 192000};

Signal follow(const Signal& input, int rate, const Settings& settings, int channels = 1, std::size_t block = 1000) {
  Follower follower({.rate = rate, .channels = channels}, settings);
  return run_aligned(follower, input, block);
}

/// 1 + depth sin(2π f t + phase), for half a second.
Signal swell(int rate, double frequency, double depth, double phase = 0) {
  Signal signal(rate / 2);
  for (std::size_t n = 0; n < signal.size(); ++n) {
    const double angle = 2 * std::numbers::pi * frequency * static_cast<double>(n) / rate + phase;
    signal[n] = static_cast<float>(1 + depth * std::sin(angle));
  }
  return signal;
}

Signal on_carrier(Signal envelope, int rate) {
  std::ranges::transform(envelope, tone(0.5, rate, 1234), envelope.begin(), std::multiplies());
  return envelope;
}

/// The largest difference away from the ends.
double worst_error(const Signal& got, const Signal& wanted, int rate) {
  const Signal difference = mix(got, wanted, -1);
  const auto [low, high] = std::ranges::minmax(between(difference, rate, 0.1, 0.4));
  return std::max(-low, high);
}

}  // namespace

TEST_ROWS(a_sine_gives_its_amplitude_without_ripple, rates.size()) {
  const int rate = rates[row];
  for (const double frequency : {65.0, 440.0, rate / 2.0 - 65}) {
    const Signal envelope = follow(tone(0.5, rate, frequency, 0.5), rate, {.cutoff = max_cutoff});
    CHECK_NEAR(worst_error(envelope, Signal(envelope.size(), 0.5F), rate), 0, 0.0075);
  }
}

TEST_ROWS(the_low_pass_is_3_db_down_and_45_degrees_late_at_80_hz, rates.size()) {
  const int rate = rates[row];
  const Signal envelope = follow(on_carrier(swell(rate, 80, 0.8), rate), rate, {});
  CHECK_NEAR(worst_error(envelope, swell(rate, 80, 0.8 / std::numbers::sqrt2, -std::numbers::pi / 4), rate), 0, 0.002);
}

TEST_ROWS(zero_phase_is_6_db_down_and_on_time, rates.size()) {
  const int rate = rates[row];
  const Signal envelope = follow(on_carrier(swell(rate, 80, 0.8), rate), rate, {.zero_phase = true});
  CHECK_NEAR(worst_error(envelope, swell(rate, 80, 0.4), rate), 0, 0.002);
}

TEST(rectifying_gives_the_same_envelope_with_no_latency) {
  const Signal wanted = swell(48000, 4, 0.5);
  const Settings settings{.detector = Detector::rectify, .zero_phase = true};
  CHECK_NEAR(worst_error(follow(on_carrier(wanted, 48000), 48000, settings), wanted, 48000), 0, 0.01);
  CHECK(Follower({.rate = 48000}, {.detector = Detector::rectify}).latency() == 0);
}

TEST(decibels_are_of_full_scale_and_silence_is_finite) {
  const Signal input = interleave({tone(0.5, 16000, 1000, 0.1), Signal(8000)});
  const Signal envelope = follow(input, 16000, {.scale = Envelope::db}, 2);
  CHECK_NEAR(worst_error(channel_of(envelope, 0, 2), Signal(8000, -20), 16000), 0, 0.01);
  CHECK(channel_of(envelope, 1, 2) == Signal(8000, lowest_db));
}

TEST(the_envelope_does_not_depend_on_the_cuts) {
  const Signal input = noise(1, 16000, 1);
  CHECK(follow(input, 16000, {.zero_phase = true}, 2, 1) == follow(input, 16000, {.zero_phase = true}, 2, 5000));
}

TEST(wrong_input_and_settings_are_refused) {
  CHECK_THROWS(Follower({.rate = 16000, .envelope = Envelope::db}, {}), "got an envelope");
  CHECK_THROWS(Follower({.rate = 16000}, {.cutoff = 0}), "cutoff");
  CHECK_THROWS(Follower({.rate = 16000}, {.scale = Envelope::none}), "scale");
}

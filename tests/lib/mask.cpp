// The mask, on bands whose level is drawn by hand.

#include "mask/mask.h"

#include "support/processing.h"
// Last, for Check's macros.
#include "support/lib_test.h"

using namespace rt60;
using namespace rt60::mask;
using namespace rt60::test;

namespace {

constexpr int rate = 8000;
const Format one_band{.rate = rate, .band_centres = {1000}};

/// Every second, a tone holds for 0.4 s and then decays with `rt60`.
Signal notes(double seconds, double rt60) {
  Signal signal = tone(seconds, rate, 1000);
  for (std::size_t n = 0; n < signal.size(); ++n) {
    const double decaying = std::max(0.0, static_cast<double>(n % rate) / rate - 0.4);
    signal[n] *= static_cast<float>(std::pow(10, -3 * decaying / rt60));
  }
  return signal;
}

Signal masked(const Signal& input, const Settings& settings, const Format& format = one_band, std::size_t block = 999) {
  Mask mask(format, settings);
  return run_aligned(mask, input, block);
}

}  // namespace

TEST(free_decay_falls_to_the_floor_and_the_rest_passes) {
  const Signal input = notes(3, 0.6);
  const Signal output = masked(input, {.rt60 = 0.6, .floor = -20});
  CHECK_NEAR(change_db(input, output, rate, 1.04, 1.35), 0, 0.01);
  CHECK_NEAR(change_db(input, output, rate, 1.46, 1.96), -20, 0.01);
}

TEST(an_unsmoothed_mask_is_binary_and_opens_on_the_onset) {
  const Signal input = notes(3, 0.6);
  const Signal output = masked(input, {.rt60 = 0.6, .smoothing = 0, .floor = -20});
  for (std::size_t n = 0; n < input.size(); ++n) {
    CHECK(output[n] == input[n] || output[n] == 0.1F * input[n]);
  }
  CHECK_NEAR(change_db(input, output, rate, 1.995, 2), -20, 0.01);
  CHECK_NEAR(change_db(input, output, rate, 2, 2.005), 0, 0.01);
}

TEST(smoothing_is_a_centred_moving_average) {
  const Signal input = notes(3, 0.6);
  const Signal output = masked(input, {.rt60 = 0.6, .smoothing = 0.1, .floor = lowest_floor});
  CHECK_NEAR(change_db(input, output, rate, 2, 2.005), decibels(0.5), 0.5);
  CHECK_NEAR(change_db(input, output, rate, 2.025, 2.03), decibels(0.75), 0.5);
}

TEST(a_slope_outside_the_tolerance_passes) {
  const Signal input = notes(3, 2);
  CHECK(masked(input, {.rt60 = 0.5}) == input);
  CHECK(change_db(input, masked(input, {.rt60 = 0.5, .tolerance = 0.9}), rate, 1.5, 1.6) < -6);
}

TEST(bands_are_masked_apart_and_channels_together) {
  const Signal decays = notes(3, 0.6);
  const Signal steady = tone(3, rate, 2000);
  const Format format{.rate = rate, .channels = 4, .band_centres = {1000, 2000}};
  const Signal output = masked(interleave({decays, steady, scaled(decays, -0.5), steady}), {.rt60 = 0.6}, format);
  CHECK_NEAR(change_db(decays, channel_of(output, 0, 4), rate, 1.5, 1.9), Settings{}.floor, 0.01);
  CHECK(channel_of(output, 2, 4) == scaled(channel_of(output, 0, 4), -0.5));
  CHECK(channel_of(output, 1, 4) == steady);
}

TEST(steady_noise_passes) {
  const Signal input = noise(10, rate, 1);
  CHECK_NEAR(change_db(input, masked(input, {.rt60 = 3}), rate, 1.5, 10), 0, 0.01);
}

TEST(the_decay_comes_from_the_setting_then_upstream_then_its_own_estimate) {
  const Signal input = notes(6, 0.6);
  Mask mask(one_band, {.floor = -20});
  const auto tail_db = [&] { return change_db(input, run_aligned(mask, input), rate, 5.5, 5.9); };
  CHECK(mask.room().source() == RoomSource::none);
  CHECK_NEAR(tail_db(), -20, 0.01);
  CHECK(mask.room().source() == RoomSource::own);

  mask.set_room({.status = status::ok, .rt60 = 0.1});
  CHECK_NEAR(tail_db(), 0, 0.01);
  mask.set_rt60(0.6);
  CHECK_NEAR(tail_db(), -20, 0.01);
  mask.set_rt60(0);
  CHECK(mask.room().source() == RoomSource::upstream);
  mask.set_room({.status = status::no_decay});
  CHECK(mask.room().source() == RoomSource::own);
}

TEST(a_room_follows_its_bands_but_not_a_wild_one) {
  const std::vector<double> centres{125, 250, 500, 1000, 2000, 4000};
  const Room room(1, centres, std::vector<double>{9, no_value, 1.1, 0.9, 0.7, 0.6});
  CHECK_NEAR(room.rt60_at(50), 2, 1e-9);
  CHECK_NEAR(room.rt60_at(250), 1, 1e-9);
  CHECK_NEAR(room.rt60_at(1414.2136), 0.8, 1e-6);
  CHECK_NEAR(room.rt60_at(16000), 0.6, 1e-9);
}

TEST(the_mask_does_not_depend_on_the_cuts) {
  const Signal input = talk_in_room(6, rate, 0.6, 1);
  CHECK(masked(input, {}, one_band, 1) == masked(input, {}, one_band, 5000));
}

TEST(wrong_input_and_settings_are_refused) {
  CHECK_THROWS(Mask({.rate = rate}, {}), "rt60filterbank");
  CHECK_THROWS(Mask(one_band, {.regression_window = 0}), "regression window");
  CHECK_THROWS(Mask(one_band, {.floor = 3}), "floor");
  Format huge{.rate = max_rate, .channels = max_channels};
  for (int band = 1; band <= max_bands; ++band) {
    huge.band_centres.push_back(100 * band);
  }
  CHECK_THROWS(Mask(huge, {.regression_window = 0.5, .look_ahead = 1}), "256 MB");
}

#include <algorithm>
#include <array>
#include <numbers>

#include "methods/auto_estimator.h"
#include "schroeder/schroeder.h"
#include "support/fields.h"
#include "support/processing.h"
#include "sweep/known_stimulus.h"
#include "sweep/response_player.h"
#include "sweep/stimulus.h"
#include "sweep/sweep_estimator.h"
// Last, for Check's macros.
#include "support/lib_test.h"

using namespace rt60;
using namespace rt60::test;

namespace {

constexpr int rate = 16000;

Signal silence(double seconds, int at_rate = rate) { return Signal(static_cast<std::size_t>(seconds * at_rate)); }

/// With a second before it and `after` seconds after, 30 dB above noise.
Signal recorded(const Signal& dry, const Signal& response, double after = 2, int at_rate = rate) {
  const Signal wet = play(joined(joined(silence(1, at_rate), dry), silence(after, at_rate)), response);
  return mix(wet, noise(static_cast<double>(wet.size()) / at_rate + 1, at_rate, 9), rms(dry) * 0.0316);
}

Estimate result_of(Estimator&& estimator, const Signal& signal) {
  estimator.feed(signal);
  estimator.finish();
  return estimator.read();
}

Estimate swept(const Signal& signal, const Format& format = {rate}) {
  return result_of(sweep::SweepEstimator({format}, {}), signal);
}

Estimate truth_of(const Signal& response, int at_rate = rate) {
  return result_of(schroeder::Schroeder({{at_rate}}, {}), response);
}

Estimate blindly(const Signal& signal) { return result_of(AutoEstimator(Setup{{rate}}), signal); }

}  // namespace

TEST_ROWS(any_exponential_sweep_gives_the_figures_of_the_rooms_response, 6) {
  struct Case {
    int rate;
    double seconds, low, high, rt60;
  };
  const auto [at_rate, seconds, low, high, rt60] = std::array<Case, 6>{
      {{16000, 2, 20, 7900, 0.5},
       {16000, 30, 20, 7900, 2.5},
       {8000, 5, 100, 3900, 0.3},
       {44100, 3, 10, 22000, 0.8},
       {48000, 4, 80, 12000, 1.2},
       {11025, 12, 50, 5000, 0.8}}}.at(row);
  const Signal response = room(rt60, at_rate, row);
  const Signal dry = sweep_signal(seconds, at_rate, low, high, 0.05);
  const Estimate estimate = swept(recorded(dry, response, 1 + rt60, at_rate), {at_rate});
  const Estimate truth = truth_of(response, at_rate);
  CHECK_NEAR(estimate.rt60.value() / truth.rt60.value(), 1, 0.04);
  CHECK_NEAR(estimate.edt.value() / truth.edt.value(), 1, 0.05);
  CHECK_NEAR(estimate.c50.value(), truth.c50.value(), 0.6);
}

// A clock that is slow by some ratio stretches the sweep's times and lowers its frequencies by as much.
TEST_ROWS(the_players_clock_does_not_blur_the_direct_sound, 3) {
  const double slow = std::array{1.0, 1.0003, 0.999}.at(row);
  const Signal response = room(0.6, rate, 1, 0);
  const Estimate estimate = swept(recorded(sweep_signal(20 * slow, rate, 20 / slow, 7900 / slow), response));
  CHECK_NEAR(estimate.drr.value(), truth_of(response).drr.value(), 0.5);
}

TEST(the_rate_and_range_are_worked_out_from_the_sound) {
  sweep::ResponsePlayer player({rate});
  run_aligned(player, recorded(sweep_signal(6, rate, 400, 6400), room(0.6, rate, 1)));
  const sweep::Sweep found = player.sweep().value();
  CHECK_NEAR(found.trajectory.scale * std::numbers::ln2, 1.5, 0.003);
  CHECK_NEAR(std::log2(found.lowest / 400), 0, 0.5);
  CHECK_NEAR(std::log2(found.highest / 6400), 0, 0.5);
}

TEST(octaves_outside_the_sweep_have_no_value) {
  const Estimate estimate = swept(recorded(sweep_signal(6, rate, 300, 2000), room(0.6, rate, 1)));
  CHECK_NEAR(estimate.rt60.value(), 0.6, 0.05);
  CHECK(std::isnan(estimate.band_rt60[1]) && std::isnan(estimate.band_rt60[6]));
}

TEST(our_own_sweep_is_found_after_talk_and_beside_a_dead_channel) {
  const Signal response = room(0.7, 48000, 1);
  const Signal wet = recorded(joined(bursts(4, 48000, 1), sweep::stimulus(3, 48000, 0.5)), response, 2, 48000);
  const Estimate estimate = swept(interleave({Signal(wet.size()), wet}), {48000, 2});
  CHECK_NEAR(estimate.rt60.value() / truth_of(response, 48000).rt60.value(), 1, 0.04);
}

TEST(of_sweeps_in_different_rooms_the_last_is_measured) {
  const Signal dry = sweep_signal(3, rate, 20, 7900);
  CHECK_NEAR(swept(joined(recorded(dry, room(0.4, rate, 1), 1), recorded(dry, room(0.9, rate, 1)))).rt60.value(), 0.9,
             0.06);
}

TEST(four_sweeps_in_one_place_have_six_decibels_more_range_than_one) {
  const Signal once = joined(sweep_signal(2, rate, 20, 7900), silence(1.5));
  const Signal twice = joined(once, once);
  const Signal response = room(0.6, rate, 1);
  const double range = field(swept(recorded(once, response)).fields, "range");
  const double gain = field(swept(recorded(joined(twice, twice), response)).fields, "range") - range;
  CHECK_NEAR(gain, 6, 1.5);
}

TEST_ROWS(falling_and_linear_sweeps_are_measured_too, 3) {
  Signal dry = sweep_signal(3, rate, 20, 7900);
  for (std::size_t at = 0; row > 0 && at < dry.size(); ++at) {
    const auto n = static_cast<double>(at);
    dry[at] = static_cast<float>(std::sin(std::numbers::pi / 2 * n * n / static_cast<double>(dry.size())));
  }
  if (row != 1) {
    std::ranges::reverse(dry);
  }
  const Signal response = room(0.6, rate, 1);
  CHECK_NEAR(swept(recorded(dry, response)).rt60.value() / truth_of(response).rt60.value(), 1, 0.04);
}

TEST_ROWS(a_knock_spoils_the_octaves_that_are_still_ringing_and_no_others, 2) {
  const Signal response = room(0.8, rate, 1);
  const Signal knock = joined(joined(silence(row == 0 ? 3.4 : 5.4), noise(0.01, rate, 3, 5)), silence(5));
  const Estimate estimate = swept(mix(recorded(sweep_signal(4, rate, 20, 7900), response), play(knock, response)));
  if (row == 0) {
    CHECK(estimate.status == status::disturbed && !estimate.rt60);
  } else {
    CHECK_NEAR(estimate.rt60.value() / truth_of(response).rt60.value(), 1, 0.04);
  }
}

TEST_ROWS(known_noise_gives_the_response_whether_or_not_it_repeats, 2) {
  const Signal sent = noise(3, rate, 4);
  const Signal response = room(0.6, rate, 1);
  const Signal wet = recorded(row == 0 ? sent : joined(joined(sent, sent), sent), response);
  const Estimate estimate = truth_of(sweep::deconvolve_known(wet, {rate}, sent).value().response);
  CHECK_NEAR(estimate.rt60.value() / truth_of(response).rt60.value(), 1, 0.04);
  CHECK(!sweep::deconvolve_known(wet, {rate}, noise(3, rate, 5)));
}

TEST_ROWS(other_sounds_hold_no_sweep, 4) {
  const std::array sounds{noise(5, rate, 1), tone(5, rate, 440), bursts(20, rate, 1), claps(10, rate, 1, 1)};
  CHECK(swept(recorded(sounds.at(row), room(0.6, rate, 1))).status == sweep::no_sweep);
}

TEST(sweeps_and_responses_are_kept_from_the_blind_estimator) {
  const Signal response = room(2, rate, 1);
  const Signal wet = recorded(sweep_signal(5, rate, 20, 7900), response);
  const Signal talk = talk_in_room(10, rate, 0.6, 1);
  CHECK(blindly(wet).status == test_signal);
  CHECK(blindly(response).status == test_signal);
  CHECK(blindly(room(3, rate, 2)).status == test_signal);
  CHECK(blindly(play(claps(10, rate, 1, 3), response)).status == status::ok);
  const double alone = blindly(talk).rt60.value();
  CHECK_NEAR(blindly(joined(talk, wet)).rt60.value() / alone, 1, 0.05);
  CHECK_NEAR(blindly(joined(wet, talk)).rt60.value() / alone, 1, 0.15);
}

TEST(a_gap_counts_as_time_after_a_sweep) {
  const Signal talk = talk_in_room(4, rate, 0.6, 1);
  const Signal slow = sweep_signal(20, rate, 20, 7900);
  AutoEstimator estimator(Setup{{rate}});
  estimator.feed(std::span<const float>(slow).first(slow.size() * 9 / 10));
  CHECK(estimator.read().status == test_signal);
  estimator.skip(60 * rate);
  CHECK(estimator.read().status != test_signal);
  estimator.feed(talk);
  CHECK(estimator.read().status == status::ok);
}

TEST(a_rooms_tail_is_like_noise_and_a_note_is_not) {
  Signal note = silence(0.2);
  for (int partial = 1; partial < 20; ++partial) {
    note = mix(note, tone(0.2, rate, 130 * partial), 1.0 / partial);
  }
  CHECK(!sweep::is_noise_like(mix(note, noise(0.2, rate, 1), 0.01), rate));
  CHECK(sweep::is_noise_like(std::span<const float>(room(0.5, rate, 1)).subspan(800, 3200), rate));
}

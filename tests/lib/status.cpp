// How a prediction becomes a status, and how a run of evidence is cut into rooms. Neither needs trained weights.

#include <cmath>

#include "learned/report.h"
#include "learned/segmenter.h"
#include "support/archives.h"
// Last, for Check's macros.
#include "support/lib_test.h"

using namespace rt60;
using namespace rt60::learned;
using namespace rt60::test;

namespace {

constexpr Vagueness widest{.usual = 1.5, .other = 0.8, .claps = 0.7};

/// In a room of 1 s, with a C50 of 0 dB, 20 dB over the noise.
Prediction heard(sound::Kind kind, double width) {
  Prediction prediction{.below = width / 2, .above = width / 2};
  prediction.chances[kind] = 1;
  return prediction;
}

Estimate reported(const Prediction& prediction, double seconds = 10, double speech_seconds = 5) {
  Evidence evidence{.seconds = seconds, .speech_seconds = speech_seconds};
  evidence.octaves.fill(1);
  return report(prediction, evidence, widest, seconds, 48000);
}

/// Its head hears speech in a room whose log of rt60 is the first mean, and gives that a margin of 0.1.
network::Archive stand_in_weights(std::size_t inputs = value_count + gate_count,
                                  std::size_t outputs = head_output::count) {
  Signal weights(inputs * outputs);
  weights[figure::rt60] = 1;
  Signal bias(outputs, -20);
  std::fill_n(bias.begin(), figure::count, 0.0F);
  bias[head_output::sounds + sound::speech] = 0;
  const Signal shape{static_cast<float>(inputs), static_cast<float>(outputs), 1, static_cast<float>(inputs), 0, 0};
  const Signal by_sound(figure::with_interval * sound::count, 0.1F);
  return network::Archive(header + dense("trunk.embed", step_cues, 8, 1) + array("trunk.places", Signal(8)) +
                          dense("evidence", 8, value_count + gate_count, 1) + dense("speaking", 8, 1, 1) +
                          array("head.0.shape", shape) + array("head.0.weights", weights) + array("head.0.bias", bias) +
                          array("calibration.factor", by_sound) + array("calibration.floor", by_sound) +
                          array("calibration.bias", by_sound) + array("calibration.least_speech", {0}) +
                          array("calibration.vagueness", {1, 1, 1}));
}

const EstimatorModel& stand_in() {
  static const EstimatorModel model(stand_in_weights());
  return model;
}

struct Stay {
  double rt60;
  double seconds;
};

/// Blocks of half a second, each of which reads its room with an error of 10 %.
std::vector<Segmenter::Boundary> boundaries_of(const std::vector<Stay>& stays) {
  constexpr double weight = 100;
  RegressionHead head(stand_in());
  Segmenter segmenter;
  std::vector<Segmenter::Boundary> boundaries;
  double time = 0;
  unsigned seed = 0;
  for (const auto [rt60, seconds] : stays) {
    for (const float error : noise(seconds, 2, ++seed, 0.1)) {
      Stretch block{.evidence = {.seconds = 0.5}, .start = time, .end = time + 0.5};
      block.evidence.sums[0] = weight * (std::log(rt60) + error);
      block.evidence.sums[value_count] = weight;
      time = block.end;
      if (const auto boundary = segmenter.add(block, head)) {
        boundaries.push_back(*boundary);
      }
    }
  }
  return boundaries;
}

}  // namespace

TEST(a_head_of_another_size_is_refused) {
  constexpr std::size_t inputs = value_count + gate_count;
  CHECK_THROWS(EstimatorModel(stand_in_weights(inputs + 1, head_output::count)), "another form");
  CHECK_THROWS(EstimatorModel(stand_in_weights(inputs, head_output::count + 1)), "another form");
}

TEST(a_clear_room_is_reported_with_its_interval) {
  const Estimate estimate = reported(heard(sound::speech, 0.4));
  CHECK(estimate.status == status::ok);
  CHECK_NEAR(estimate.rt60.value_or(0), 1, 1e-9);
  CHECK_NEAR(estimate.low.value_or(0), std::exp(-0.2), 1e-9);
  CHECK_NEAR(estimate.high.value_or(0), std::exp(0.2), 1e-9);
}

TEST(sound_that_shows_no_room_gets_no_number) {
  CHECK(reported(heard(sound::nothing, 0.1)).status == status::no_decay);
  CHECK(reported(heard(sound::no_room, 0.1)).status == no_room);
  CHECK(reported(heard(sound::speech, 0.1), 1).status == status::too_short);
  CHECK(!reported(heard(sound::no_room, 0.1)).rt60);
}

TEST(a_vague_answer_is_blamed_on_its_length_then_the_noise_then_the_sound) {
  Prediction prediction = heard(sound::speech, 1.01 * widest.usual);
  CHECK(reported(prediction, 3).status == status::too_short);
  CHECK(reported(prediction).status == status::too_noisy);
  prediction.values[figure::snr] = 2;  // 40 dB.
  CHECK(reported(prediction).status == status::no_decay);
  CHECK(reported(heard(sound::speech, 0.99 * widest.usual)).status == status::ok);
  CHECK(reported(heard(sound::speech, std::nan(""))).status != status::ok);
}

TEST(an_unfamiliar_sound_and_a_voice_without_words_have_to_show_more) {
  CHECK(reported(heard(sound::other, 0.99 * widest.other)).status == status::ok);
  CHECK(reported(heard(sound::other, 1.01 * widest.other)).status == status::no_decay);
  CHECK(reported(heard(sound::speech, 1.01 * widest.other), 10, 0).status != status::ok);
}

TEST(a_headset_reads_dry_but_its_interval_allows_a_live_room) {
  Prediction prediction = heard(sound::speech, 0.4);
  prediction.chance_unheard = 0.9;
  prediction.values[figure::c50] = 3;  // 30 dB, as in a plain decay of 0.1 s.
  const Estimate estimate = reported(prediction);
  CHECK_NEAR(estimate.rt60.value_or(0), 0.1, 1e-9);
  CHECK(estimate.high.value_or(0) >= 1);
}

TEST(hours_in_one_room_with_talkers_who_read_differently_are_one_segment) {
  CHECK(boundaries_of({{0.6, 3600}, {0.66, 600}, {0.55, 600}, {0.6, 3600}}).empty());
}

TEST(a_move_is_placed_within_a_second_and_a_return_is_to_the_same_room) {
  const auto boundaries = boundaries_of({{0.4, 30}, {0.9, 30}, {0.4, 30}, {1.8, 30}});
  CHECK(boundaries.size() == 3);
  for (std::size_t index = 0; index < boundaries.size(); ++index) {
    CHECK_NEAR(boundaries[index].time, 30.0 * static_cast<double>(index + 1), 1);
  }
  CHECK(boundaries[0].room == boundaries[2].room);
  CHECK(boundaries[0].room != boundaries[1].room);
}

TEST(a_small_change_is_found_in_the_long_run_and_dated_back) {
  const auto boundaries = boundaries_of({{0.8, 3600}, {0.58, 3600}});
  CHECK(boundaries.size() == 1);
  CHECK_NEAR(boundaries[0].time, 3600, 120);
}

TEST(an_odd_second_is_no_move) { CHECK(boundaries_of({{0.5, 60}, {1, 1}, {0.5, 60}}).empty()); }

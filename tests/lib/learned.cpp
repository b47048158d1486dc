// How the learned estimator joins its answer on music with that of the cepstral mean.

#include <cmath>
#include <random>

#include "learned/regression_head.h"
// Last, for Check's macros.
#include "support/lib_test.h"

using namespace rt60::learned;

namespace {

constexpr double deviation = 0.2;
constexpr double margin = 1.645 * deviation;  // Holds 90 % of a normal distribution.

Prediction prediction_of(sound::Kind kind, double log_rt60) {
  Prediction prediction{.below = margin, .above = margin};
  prediction.chances[kind] = 1;
  prediction.values[figure::rt60] = log_rt60;
  return prediction;
}

}  // namespace

TEST(a_second_opinion_as_good_as_the_first_narrows_an_interval_that_still_holds_the_truth) {
  constexpr int trials = 4000;
  std::mt19937 random(1);
  std::normal_distribution<double> error(0, deviation);  // The room's time is 1 s.
  double held = 0;
  double width = 0;
  for (int trial = 0; trial < trials; ++trial) {
    Prediction prediction = prediction_of(sound::music, error(random));
    prediction.heed(std::exp(error(random)));
    const double miss = -prediction.values[figure::rt60];
    held += -prediction.below <= miss && miss <= prediction.above ? 1 : 0;
    width += prediction.width();
  }
  ck_assert_double_ge(held / trials, 0.9);
  ck_assert_double_lt(width / trials, 0.95 * 2 * margin);
}

TEST(a_second_opinion_that_disagrees_narrows_nothing_and_leaves_the_first_inside) {
  Prediction prediction = prediction_of(sound::music, 0);
  prediction.heed(5);
  CHECK_NEAR(prediction.width(), 2 * margin, 1e-12);
  ck_assert_double_gt(prediction.values[figure::rt60], 0);
  ck_assert_double_lt(prediction.values[figure::rt60], prediction.below);
}

TEST(speech_takes_no_second_opinion) {
  Prediction prediction = prediction_of(sound::speech, 0);
  prediction.heed(1.1);
  CHECK_NEAR(prediction.values[figure::rt60], 0, 1e-12);
  CHECK_NEAR(prediction.width(), 2 * margin, 1e-12);
}

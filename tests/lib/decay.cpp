#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "decay/curve.h"
#include "decay/models.h"
#include "support/lib_test.h"

using namespace rt60;
using namespace rt60::test;

namespace {

constexpr int rate = 8000;

// The expected energy of a response: an exponential that starts at 1, in noise `noise_db` below that.
Signal ideal(double rt60, double seconds, double noise_db) {
  Signal energy(static_cast<std::size_t>(seconds * rate));
  for (std::size_t n = 0; n < energy.size(); ++n) {
    energy[n] = static_cast<float>(std::pow(10, -6.0 * n / rate / rt60) + std::pow(10, -noise_db / 10));
  }
  return energy;
}

Signal drawn_from(Signal energy, unsigned seed) {
  const Signal random = noise(static_cast<double>(energy.size() + 1) / rate, rate, seed);
  for (std::size_t n = 0; n < energy.size(); ++n) {
    energy[n] *= random[n] * random[n];
  }
  return energy;
}

decay::Integral integral_of(const Signal& energy) {
  decay::Integral integral(energy.size());
  integral.assign(energy, 1.0 / rate);
  return integral;
}

decay::Curve curve_of(const decay::Integral& integral) { return {integral, decay::find_tail(integral).value()}; }

}  // namespace

TEST_ROWS(an_exponential_gives_the_closed_forms, 3) {
  const double rt60 = std::array{0.1, 0.8, 5.0}[row];
  const auto integral = integral_of(ideal(rt60, 2 * rt60, 90));
  const auto curve = curve_of(integral);
  const double tau = rt60 / (6 * std::numbers::ln10);
  for (const auto& fit : {curve.edt(), curve.t20(), curve.t30(), fit_xiang(curve), fit_likelihood(curve)}) {
    CHECK_NEAR(fit.value().seconds, rt60, 0.003 * rt60);
    CHECK_NEAR(fit.value().error, 0, 1e-4);
  }
  CHECK_NEAR(curve.clarity(0.08), 10 * std::log10(std::exp(0.08 / tau) - 1), 0.02);
  CHECK_NEAR(curve.early_share(0.05), 1 - std::exp(-0.05 / tau), 1e-3);
  CHECK_NEAR(curve.centre_time(), tau, 0.003 * tau);
}

TEST(the_tail_ends_where_decay_and_noise_are_equal) {
  const auto tail = decay::find_tail(integral_of(drawn_from(ideal(1, 3, 48), 1))).value();
  CHECK_NEAR(static_cast<double>(tail.end) / rate, 0.8, 0.03);
  CHECK_NEAR(tail.floor, -48, 0.3);
  CHECK(!tail.cut);
}

TEST(each_time_needs_its_range) {
  const auto middling = integral_of(ideal(1, 2, 40));
  CHECK(!curve_of(middling).t30());
  CHECK_NEAR(curve_of(middling).rt60().value().seconds, 1, 0.03);
  const auto poor = integral_of(ideal(1, 2, 30));
  CHECK(!curve_of(poor).rt60());
  CHECK_NEAR(curve_of(poor).edt().value().seconds, 1, 0.03);
}

TEST_ROWS(the_models_see_through_noise, 4) {
  const auto integral = integral_of(drawn_from(ideal(1, 2, 29), row));
  CHECK_NEAR(fit_xiang(curve_of(integral)).value().seconds, 1, 0.06);
  CHECK_NEAR(fit_likelihood(curve_of(integral)).value().seconds, 1, 0.06);
}

TEST(the_bare_regression_finds_decay_and_noise_in_a_short_range) {
  const auto integral = integral_of(ideal(0.7, 1.5, 12));
  const auto found = decay::regress_xiang(integral, 0, integral.size(), 0.05, 12).value();
  CHECK_NEAR(found.seconds, 0.7, 0.002);
  CHECK_NEAR(found.decay, rate * 0.7 / (6 * std::numbers::ln10), 2);
  CHECK_NEAR(decay::level_of(found.noise), -12, 0.02);
  CHECK(!decay::regress_xiang(integral, 0, integral.size(), 1, 12));
  CHECK(!decay::regress_xiang(integral_of(Signal(rate, 0)), 0, rate, 0.05, 12));
}

TEST(a_record_cut_short_is_completed) {
  const auto integral = integral_of(ideal(2, 1, 200));
  CHECK(curve_of(integral).tail().cut);
  CHECK_NEAR(curve_of(integral).rt60().value().seconds, 2, 0.01);
}

TEST(a_dominant_direct_sound_is_not_taken_for_the_room) {
  Signal energy = ideal(1, 2, 60);
  const auto direct = static_cast<float>(integral_of(energy).from(0) * 1000);
  for (int n = 0; n < 20; ++n) {
    energy[n] += direct * std::pow(0.5F, n + 1.0F);
  }
  const auto integral = integral_of(energy);
  CHECK_NEAR(curve_of(integral).rt60().value().seconds, 1, 0.02);
}

TEST(a_bent_decay_has_a_large_error) {
  const auto integral = integral_of(mix(ideal(0.3, 4, 90), ideal(2, 4, 90), 0.003));
  CHECK(curve_of(integral).t30().value().error > 1);
}

TEST(noise_and_silence_have_no_tail) {
  CHECK(!decay::find_tail(integral_of(drawn_from(Signal(rate, 1), 1))));
  CHECK(!decay::find_tail(integral_of(Signal(rate, 0))));
  CHECK(!decay::find_tail(integral_of({})));
}

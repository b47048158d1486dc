#include "learned/regression_head.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace rt60::learned {
namespace {

constexpr double prior_weight = 1;  // Of a zero in the weighted means, as in training.
constexpr float widest_margin = 2;  // Its log, as in training.
// More sound than this still settles the means, but the head is not told of it: it was trained on shorter scenes.
constexpr double longest_seconds = 60;
// On rooms and sounds held out of training this gave the least error, and other sounds gained nothing.
constexpr double cepstrum_share_on_music = 0.5;

std::array<double, sound::count> softmax(std::span<const float> logits) {
  std::array<double, sound::count> chances{};
  const float largest = std::ranges::max(logits);
  std::ranges::transform(logits, chances.begin(), [largest](float logit) { return std::exp(logit - largest); });
  const double total = std::reduce(chances.begin(), chances.end());
  std::ranges::transform(chances, chances.begin(), [total](double chance) { return chance / total; });
  return chances;
}

}  // namespace

double Prediction::chance_of_foreground() const {
  return chances[sound::speech] + chances[sound::claps] + chances[sound::music];
}

sound::Kind Prediction::sound_in_room() const {
  return static_cast<sound::Kind>(std::max_element(&chances[sound::speech], &chances[sound::no_room]) - chances.data());
}

double Prediction::distance_to(const Prediction& other) const {
  const double both_heard = (1 - chance_unheard) * (1 - other.chance_unheard);
  return both_heard * std::abs(values[figure::rt60] - other.values[figure::rt60]) +
         std::abs(chance_unheard - other.chance_unheard);
}

void Prediction::heed(double rt60) {
  const double share = cepstrum_share_on_music * chances[sound::music];
  const double difference = std::log(rt60) - values[figure::rt60];
  // The limit is for sound that misleads the cepstrum and not the network, such as a very close player.
  const double move = share * std::clamp(difference, -below, above);
  for (double& log_seconds : std::span(values).first(figure::edt)) {
    log_seconds += move;
  }
  // The mean of two estimates with independent errors is surer than either, as far as they agree.
  for (auto [margin, octaves] : {std::pair(&below, &octaves_below), std::pair(&above, &octaves_above)}) {
    const double narrowing = std::min(1.0, std::hypot(share, 1 - share) + share * std::abs(difference) / *margin);
    *margin *= narrowing;
    for (double& own : *octaves) {
      own *= narrowing;
    }
  }
}

Prediction RegressionHead::predict(const Evidence& evidence) {
  const double share = longest_seconds / std::max(evidence.seconds, longest_seconds);
  std::array<float, value_count + gate_count> input{};
  for (std::size_t gate = 0; gate < gate_count; ++gate) {
    const double weight = std::max(share * evidence.sums[value_count + gate], 0.0) + prior_weight;
    for (std::size_t index = gate; index < value_count; index += gate_count) {
      input[index] = static_cast<float>(share * evidence.sums[index] / weight);
    }
    input[value_count + gate] = static_cast<float>(1 / std::sqrt(weight));
  }
  const std::span<const float> output = model_->head.apply(input.data(), scratch_);

  Prediction prediction{.chances = softmax(output.subspan(head_output::sounds, sound::count)),
                        .chance_unheard = 1 / (1 + std::exp(-std::max<double>(output[head_output::unheard], -50)))};
  std::copy_n(output.begin(), figure::count, prediction.values.begin());
  const auto expected = [&](const auto& by_sound) {
    return std::inner_product(by_sound.begin(), by_sound.end(), prediction.chances.begin(), 0.0);
  };
  for (std::size_t time = 0; time < figure::with_interval; ++time) {
    const auto own = [&](std::size_t side) {
      return std::exp(std::min(output[head_output::margins + 2 * time + side], widest_margin));
    };
    const double down = own(0);
    const double up = own(1);
    const double floor = expected(calibration().floor[time]);
    const double factor = expected(calibration().factor[time]);
    const bool is_whole = time == figure::rt60;
    prediction.values[time] -= expected(calibration().bias[time]) * (down + up);
    (is_whole ? prediction.below : prediction.octaves_below[time - figure::first_octave]) =
        std::hypot(floor, factor * down);
    (is_whole ? prediction.above : prediction.octaves_above[time - figure::first_octave]) =
        std::hypot(floor, factor * up);
  }
  return prediction;
}

}  // namespace rt60::learned

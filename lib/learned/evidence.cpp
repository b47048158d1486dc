#include "learned/evidence.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <string_view>

namespace rt60::learned {
namespace {

constexpr int gates = gate_count;
constexpr int values_per_gate = value_count / gate_count;
constexpr int sound_count = sounds.size();
constexpr double prior_weight = 1;  // Of a zero in the weighted means, as in training.
// More sound than this still settles the means, but the head is not told of it: it was trained on shorter scenes.
constexpr double longest_seconds = 60;

// On rooms and sounds held out of training this gave the least error, and other sounds gained nothing.
constexpr double cepstrum_share_on_music = 0.5;
constexpr std::size_t music = 3;
static_assert(sounds[music] == std::string_view("music"));

// A row a gate: its values, then its weight.
template <typename Scalar>
using Table = Eigen::Array<Scalar, gates, values_per_gate + 1>;

}  // namespace

void Evidence::add_step(std::span<const float> step) {
  const Eigen::Map<const Table<float>> output(step.data());
  const auto gate = output.col(values_per_gate);
  const Eigen::Array<float, gates, 1> weights = (gate.max(0) + (1 + (-gate.abs()).exp()).log()).square();  // Softplus.
  Eigen::Map<Table<double>> table(sums.data());
  table.leftCols<values_per_gate>() += (output.leftCols<values_per_gate>().colwise() * weights).cast<double>();
  table.col(values_per_gate) += weights.cast<double>();
  seconds += step_seconds;
}

void Evidence::merge(const Evidence& other, double share) {
  const auto add = [share](double own, double added) { return own + share * added; };
  std::ranges::transform(sums, other.sums, sums.begin(), add);
  std::ranges::transform(octaves, other.octaves, octaves.begin(), add);
  seconds = add(seconds, other.seconds);
}

void Evidence::scale(double factor) { merge(*this, factor - 1); }

std::size_t Prediction::sound() const { return std::max_element(chances.begin() + 1, chances.end()) - chances.begin(); }

void Prediction::heed(double rt60) {
  const double share = cepstrum_share_on_music * chances[music];
  const double margin = margins[figure::rt60];
  // The limit is for sound that misleads the cepstrum and not the network, such as a very close player.
  values[figure::rt60] += share * std::clamp(std::log(rt60) - values[figure::rt60], -margin, margin);
}

Prediction RegressionHead::predict(const Evidence& evidence) {
  const double share = longest_seconds / std::max(evidence.seconds, longest_seconds);
  const Table<double> table = share * Eigen::Map<const Table<double>>(evidence.sums.data());
  const Eigen::Array<double, gates, 1> weights = table.col(values_per_gate).max(0) + prior_weight;
  Eigen::Map<Table<float>> input(layers_.input().data());
  input.leftCols<values_per_gate>() = (table.leftCols<values_per_gate>().colwise() / weights).cast<float>();
  input.col(values_per_gate) = weights.rsqrt().cast<float>();
  const std::span<const float> output = layers_.process(1);

  using Sounds = Eigen::Array<float, sound_count, 1>;
  const Eigen::Map<const Sounds> logits(&output[2 * figure::count]);
  Sounds chances = (logits - logits.maxCoeff()).exp();
  chances /= chances.sum();
  const double factor = (chances * Eigen::Map<const Sounds>(model_->factor.data())).sum();
  const double floor = (chances * Eigen::Map<const Sounds>(model_->floor.data())).sum();

  Prediction prediction;
  std::ranges::copy(chances, prediction.chances.begin());
  for (std::size_t index = 0; index < figure::count; ++index) {
    prediction.values[index] = output[index];
    prediction.margins[index] = std::hypot(floor, factor * std::exp(output[figure::count + index]));
  }
  return prediction;
}

}  // namespace rt60::learned

#include "learned/evidence.h"

#include <algorithm>
#include <cmath>

namespace rt60::learned {
namespace {

// Noise hides some speech, so this lies under even odds: it counted best on held-out scenes from -5 to 45 dB.
constexpr float least_speech_logit = -0.3F;

}  // namespace

void Evidence::add_step(std::span<const float> step) {
  for (std::size_t gate = 0; gate < gate_count; ++gate) {
    const float logit = step[value_count + gate];
    const float softplus = std::max(logit, 0.0F) + std::log(1 + std::exp(-std::abs(logit)));
    const float weight = softplus * softplus;
    for (std::size_t index = gate; index < value_count; index += gate_count) {
      sums[index] += weight * step[index];
    }
    sums[value_count + gate] += weight;
  }
  seconds += step_seconds;
  speech_seconds += step.back() > least_speech_logit ? step_seconds : 0;
}

void Evidence::merge(const Evidence& other, double share) {
  const auto add = [share](double own, double added) { return own + share * added; };
  std::ranges::transform(sums, other.sums, sums.begin(), add);
  std::ranges::transform(octaves, other.octaves, octaves.begin(), add);
  seconds = add(seconds, other.seconds);
  speech_seconds = add(speech_seconds, other.speech_seconds);
}

void Evidence::scale(double factor) { merge(*this, factor - 1); }

}  // namespace rt60::learned

#include "cepstrum/repeats.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "decay/integral.h"

namespace rt60::cepstrum {
namespace {

constexpr std::size_t first_step = 20;    // 80 ms: no beat is faster, and before it the course falls too steeply.
constexpr std::size_t median_reach = 12;  // 48 ms either way, which is wider than a peak.
constexpr float peak_ratio = 3;           // Chance alone seldom takes the energy to twice its course.
constexpr float skirt_ratio = 1.2F;       // A peak rings as long as the repeated note does.

float median(const Envelope& envelope, std::size_t first, std::size_t last) {
  Envelope part;
  const auto end = std::copy(envelope.begin() + first, envelope.begin() + last, part.begin());
  const auto middle = part.begin() + (last - first) / 2;
  std::nth_element(part.begin(), middle, end);
  return *middle;
}

// The energy over its course: a running median that may only fall, and not below the late noise.
Envelope excess_of(const Envelope& envelope) {
  Envelope smooth = envelope;
  for (std::size_t step = 1; step + 1 < steps; ++step) {
    smooth[step] = (envelope[step - 1] + envelope[step] + envelope[step + 1]) / 3;
  }
  const float noise = std::max(median(smooth, steps / 2, steps), std::numeric_limits<float>::min());
  Envelope excess{};
  float course = std::numeric_limits<float>::max();
  for (std::size_t step = first_step; step < steps; ++step) {
    if (course > noise) {
      course = std::min(course, median(smooth, step - median_reach, std::min(step + median_reach + 1, steps)));
    }
    excess[step] = smooth[step] / std::max(course, noise);
  }
  return excess;
}

// Each run of steps above skirt_ratio is brought down if it holds a peak.
Envelope gains_for(const Envelope& excess) {
  Envelope gains;
  gains.fill(1);
  const auto raised = [](float ratio) { return ratio > skirt_ratio; };
  for (auto first = std::ranges::find_if(excess, raised); first != excess.end();) {
    const auto last = std::find_if_not(first, excess.end(), raised);
    if (*std::max_element(first, last) > peak_ratio) {
      std::transform(first, last, gains.begin() + (first - excess.begin()), [](float x) { return 1 / std::sqrt(x); });
    }
    first = std::find_if(last, excess.end(), raised);
  }
  return gains;
}

}  // namespace

double remove_repeats(std::span<float> cepstrum, const Envelope& envelope) {
  const Envelope excess = excess_of(envelope);
  const Envelope gains = gains_for(excess);
  for (std::size_t step = 0; step < steps; ++step) {
    for (float& value : cepstrum.subspan(step * step_size, step_size)) {
      value *= gains[step];
    }
  }
  return decay::level_of(std::ranges::max(excess));
}

}  // namespace rt60::cepstrum

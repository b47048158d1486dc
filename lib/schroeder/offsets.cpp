#include "schroeder/offsets.h"

#include <algorithm>

namespace rt60::schroeder {

Offsets::Offsets(std::size_t channels, std::size_t frames)
    : offsets_(channels), opening_(channels * frames), result_(channels * frames) {}

std::span<const float> Offsets::hold(std::span<const float> samples) {
  const std::size_t count = std::min(samples.size(), opening_.size() - held_);
  std::copy_n(samples.begin(), count, &opening_[held_]);
  held_ += count;
  if (known()) {
    measure();
  }
  return samples.subspan(count);
}

void Offsets::measure() {
  constexpr double least_share = 0.8;  // Of the energy. The mean of a response that has already begun has far less.
  const std::size_t channels = offsets_.size();
  for (std::size_t channel = 0; channel < channels; ++channel) {
    double sum = 0;
    double squares = 0;
    double count = 0;
    for (std::size_t at = channel; at < opening_.size(); at += channels) {
      const double sample = opening_[at];
      sum += sample;
      squares += sample * sample;
      ++count;
    }
    offsets_[channel] = sum * sum > least_share * count * squares ? static_cast<float>(sum / count) : 0;
  }
}

std::span<const float> Offsets::remove(std::span<const float> samples) {
  const std::size_t channels = offsets_.size();
  for (std::size_t channel = 0; channel < channels; ++channel) {
    for (std::size_t at = channel; at < samples.size(); at += channels) {
      result_[at] = samples[at] - offsets_[channel];
    }
  }
  return std::span(result_).first(samples.size());
}

}  // namespace rt60::schroeder

#include "core/samples.h"

#include "core/simd.h"

namespace rt60 {
namespace {

RT60_VECTOR_CLONES unsigned count_unusable(std::span<const float> samples) noexcept {
  unsigned count = 0;
  for (const float sample : samples) {
    count += usable(sample) ? 0 : 1;
  }
  return count;
}

RT60_VECTOR_CLONES void accumulate(std::span<const float> samples, std::span<float> sums) noexcept {
  const std::size_t channels = sums.size();
  const std::size_t whole = channels / lanes * lanes;
  for (std::size_t channel = 0; channel < whole; channel += lanes) {
    Lanes total = load(&sums[channel]);
    for (std::size_t at = channel; at < samples.size(); at += channels) {
      total += load(&samples[at]) * load(&samples[at]);
    }
    store(&sums[channel], total);
  }
  for (std::size_t at = 0; at < samples.size() && whole < channels; at += channels) {
    for (std::size_t channel = whole; channel < channels; ++channel) {
      sums[channel] += samples[at + channel] * samples[at + channel];
    }
  }
}

}  // namespace

void add_squares(std::span<const float> samples, std::span<float> sums) noexcept { accumulate(samples, sums); }

bool all_usable(std::span<const float> samples) noexcept { return count_unusable(samples) == 0; }

}  // namespace rt60

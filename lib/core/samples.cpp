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

}  // namespace

bool all_usable(std::span<const float> samples) noexcept { return count_unusable(samples) == 0; }

}  // namespace rt60

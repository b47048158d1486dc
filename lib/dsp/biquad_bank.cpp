#include "dsp/biquad_bank.h"

#include <algorithm>
#include <cstring>

#include "core/simd.h"

namespace rt60 {
namespace {

constexpr std::size_t width = BiquadBank::width;
using Stage = BiquadBank::Stage;
using Doubles = double __attribute__((vector_size(width * sizeof(double))));
using Floats = float __attribute__((vector_size(width * sizeof(float))));

[[gnu::always_inline]] inline Doubles get(const std::array<double, width>& from) {
  Doubles value;
  std::memcpy(&value, from.data(), sizeof value);
  return value;
}

[[gnu::always_inline]] inline void put(std::array<double, width>& to, const Doubles& value) {
  std::memcpy(to.data(), &value, sizeof value);
}

// Takes `x` through one group's sections, and writes the first `count` results, or all if there is room.
[[gnu::always_inline]] inline void step(Doubles x, Stage* stage, std::size_t depth, float* out, std::size_t count) {
  for (const Stage* end = stage + depth; stage != end; ++stage) {
    const Doubles y = get(stage->b0) * x + get(stage->s1);
    put(stage->s1, get(stage->b1) * x + get(stage->s2) - get(stage->a1) * y);
    put(stage->s2, get(stage->b2) * x - get(stage->a2) * y);
    x = y;
  }
  const auto result = __builtin_convertvector(x, Floats);
  if (count >= width) {
    std::memcpy(out, &result, sizeof result);
    return;
  }
  for (std::size_t lane = 0; lane < count; ++lane) {
    out[lane] = result[lane];
  }
}

RT60_VECTOR_CLONES void run_split(std::span<const float> in, float* frame, std::size_t size,
                                  std::span<const std::size_t> depths, Stage* stages) noexcept {
  for (const double x : in) {
    Stage* stage = stages;
    std::size_t first = 0;
    for (const std::size_t depth : depths) {
      step(Doubles{x, x, x, x}, stage, depth, frame + first, size - first);
      stage += depth;
      first += width;
    }
    frame += size;
  }
}

RT60_VECTOR_CLONES void run_backwards(std::span<float> frames, std::size_t size, std::span<const std::size_t> depths,
                                      Stage* stages) noexcept {
  for (std::size_t end = frames.size(); end > 0; end -= size) {
    float* frame = &frames[end - size];
    Stage* stage = stages;
    std::size_t first = 0;
    for (const std::size_t depth : depths) {
      // Spare lanes repeat the last column; their results are dropped.
      const auto column = [&](std::size_t lane) -> double { return frame[std::min(first + lane, size - 1)]; };
      step(Doubles{column(0), column(1), column(2), column(3)}, stage, depth, frame + first, size - first);
      stage += depth;
      first += width;
    }
  }
}

}  // namespace

BiquadBank::BiquadBank(const std::vector<Sections>& filters) : size_(filters.size()) {
  for (std::size_t first = 0; first < size_; first += width) {
    const auto group = std::span(filters).subspan(first, std::min(width, size_ - first));
    depths_.push_back(std::ranges::max_element(group, {}, &Sections::size)->size());
    for (std::size_t section = 0; section < depths_.back(); ++section) {
      Stage& stage = stages_.emplace_back();
      for (std::size_t lane = 0; lane < group.size(); ++lane) {
        const Biquad biquad = section < group[lane].size() ? group[lane][section] : Biquad{};
        stage.b0[lane] = biquad.b0;
        stage.b1[lane] = biquad.b1;
        stage.b2[lane] = biquad.b2;
        stage.a1[lane] = biquad.a1;
        stage.a2[lane] = biquad.a2;
      }
    }
  }
}

void BiquadBank::split(std::span<const float> in, std::span<float> frames) {
  run_split(in, frames.data(), size_, depths_, stages_.data());
}

void BiquadBank::filter_backwards(std::span<float> frames) { run_backwards(frames, size_, depths_, stages_.data()); }

void BiquadBank::reset() {
  for (Stage& stage : stages_) {
    stage.s1 = stage.s2 = {};
  }
}

}  // namespace rt60

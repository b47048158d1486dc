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

[[gnu::always_inline]] inline Doubles step(const Stage& stage, const Doubles& x, Doubles& s1, Doubles& s2) {
  const Doubles y = get(stage.b0) * x + s1;
  s1 = get(stage.b1) * x + s2 - get(stage.a1) * y;
  s2 = get(stage.b2) * x - get(stage.a2) * y;
  return y;
}

// Where one group's filters read and write: `count` neighbouring columns, in frames `stride` samples apart.
struct Columns {
  const float* in;  // One signal for all of them, or null if they are filtered in place.
  float* out;
  std::ptrdiff_t stride;
  std::size_t count;
  std::size_t frames;

  [[gnu::always_inline]] [[nodiscard]] Doubles read(std::size_t frame) const {
    if (in != nullptr) {
      const double x = in[frame];
      return Doubles{x, x, x, x};
    }
    // Spare lanes repeat the last column; their results are dropped.
    const float* from = out + static_cast<std::ptrdiff_t>(frame) * stride;
    const std::size_t last = count - 1;
    return Doubles{from[0], from[std::min<std::size_t>(1, last)], from[std::min<std::size_t>(2, last)], from[last]};
  }

  [[gnu::always_inline]] void write(std::size_t frame, const Doubles& value) const {
    float* to = out + static_cast<std::ptrdiff_t>(frame) * stride;
    const auto result = __builtin_convertvector(value, Floats);
    if (count == width) {
      std::memcpy(to, &result, sizeof result);
      return;
    }
    for (std::size_t lane = 0; lane + 1 < width; ++lane) {
      if (lane < count) {
        to[lane] = result[lane];
      }
    }
  }
};

// With the depth known, the states stay in registers from one frame to the next.
template <std::size_t depth>
[[gnu::always_inline]] inline void run_shallow(const Columns& columns, Stage* stages) {
  std::array<Doubles, depth> s1;
  std::array<Doubles, depth> s2;
  for (std::size_t section = 0; section < depth; ++section) {
    s1[section] = get(stages[section].s1);
    s2[section] = get(stages[section].s2);
  }
  for (std::size_t frame = 0; frame < columns.frames; ++frame) {
    Doubles x = columns.read(frame);
    for (std::size_t section = 0; section < depth; ++section) {
      x = step(stages[section], x, s1[section], s2[section]);
    }
    columns.write(frame, x);
  }
  for (std::size_t section = 0; section < depth; ++section) {
    put(stages[section].s1, s1[section]);
    put(stages[section].s2, s2[section]);
  }
}

[[gnu::always_inline]] inline void run_deep(const Columns& columns, std::span<Stage> stages) {
  for (std::size_t frame = 0; frame < columns.frames; ++frame) {
    Doubles x = columns.read(frame);
    for (Stage& stage : stages) {
      Doubles s1 = get(stage.s1);
      Doubles s2 = get(stage.s2);
      x = step(stage, x, s1, s2);
      put(stage.s1, s1);
      put(stage.s2, s2);
    }
    columns.write(frame, x);
  }
}

// `columns` is of all the filters.
RT60_VECTOR_CLONES void run(Columns columns, std::span<const std::size_t> depths, Stage* stages) noexcept {
  std::size_t left = columns.count;
  for (const std::size_t depth : depths) {
    columns.count = std::min(left, width);
    if (depth == 3) {
      run_shallow<3>(columns, stages);
    } else if (depth == 4) {
      run_shallow<4>(columns, stages);
    } else {
      run_deep(columns, {stages, depth});
    }
    stages += depth;
    columns.out += columns.count;
    left -= columns.count;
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
  run({in.data(), frames.data(), static_cast<std::ptrdiff_t>(size_), size_, in.size()}, depths_, stages_.data());
}

void BiquadBank::filter_backwards(std::span<float> frames) {
  // A piece at a time, so that it stays in the cache while each group goes over it.
  constexpr std::size_t most_frames = 256;
  while (!frames.empty()) {
    const std::size_t count = std::min(frames.size() / size_, most_frames);
    run({nullptr, frames.last(size_).data(), -static_cast<std::ptrdiff_t>(size_), size_, count}, depths_,
        stages_.data());
    frames = frames.first(frames.size() - count * size_);
  }
}

void BiquadBank::reset() {
  for (Stage& stage : stages_) {
    stage.s1 = stage.s2 = {};
  }
}

}  // namespace rt60

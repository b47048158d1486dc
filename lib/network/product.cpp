#include "network/product.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "core/simd.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace rt60::network {
namespace {

constexpr float full_length = 32000;
constexpr std::size_t panel_width = 2 * lanes;
constexpr std::size_t tile_rows = 5;    // By two vectors: ten sums in registers hide the latency of an addition.
constexpr std::size_t wide_panels = 4;  // The same for a layer with one row.

using Words = std::int32_t __attribute__((vector_size(sizeof(Lanes))));

std::size_t pairs(const Shape& shape) { return (shape.inputs + 1) / 2; }
std::size_t panel_size(const Shape& shape) { return pairs(shape) * 2 * panel_width; }

/// For any processor: the weights go back to floats.
struct Floats {
  using Input = float;
  using Sum = Lanes;

  /// Adds eight pairs of weights times the two inputs, or times the first if that is the last of its patch.
  static void add(Sum& total, const std::int16_t* weights, const Input* inputs, bool is_last) {
    using Bits = std::uint32_t __attribute__((vector_size(sizeof(Lanes))));
    Bits both;
    std::memcpy(&both, weights, sizeof both);
    total += __builtin_convertvector(__builtin_convertvector(both << 16, Words) >> 16, Lanes) * inputs[0];
    total += __builtin_convertvector(__builtin_convertvector(both, Words) >> 16, Lanes) * inputs[is_last ? 0 : 1];
  }
};

/// `Count` panels' outputs for `Rows` patches. Output rows lie shape.outputs apart, and `width` of each are kept.
template <typename Arithmetic, std::size_t Rows, std::size_t Count>
void tile(const Shape& shape, const std::int16_t* panel, const typename Arithmetic::Input* const* patches, float factor,
          float* output, std::size_t width) {
  std::array<std::array<typename Arithmetic::Sum, 2 * Count>, Rows> totals{};
  const std::size_t next_panel = panel_size(shape);
  for (std::size_t index = 0; index < shape.inputs; index += 2, panel += 2 * panel_width) {
#pragma GCC unroll 8
    for (std::size_t row = 0; row < Rows; ++row) {
#pragma GCC unroll 8
      for (std::size_t part = 0; part < 2 * Count; ++part) {
        Arithmetic::add(totals[row][part], panel + part / 2 * next_panel + part % 2 * panel_width, patches[row] + index,
                        index + 1 == shape.inputs);
      }
    }
  }
#pragma GCC unroll 8
  for (std::size_t row = 0; row < Rows; ++row) {
    std::array<float, Count * panel_width> narrow;
    float* const destination = output + row * shape.outputs;
    float* const to = width == narrow.size() ? destination : narrow.data();
#pragma GCC unroll 8
    for (std::size_t part = 0; part < 2 * Count; ++part) {
      store(to + part * lanes, __builtin_convertvector(totals[row][part], Lanes) * factor);
    }
    if (width < narrow.size()) {
      std::copy_n(narrow.data(), width, destination);
    }
  }
}

/// Tiles have five rows or four, and single rows are a last resort: eight rows go as four and four.
std::size_t next_tile(std::size_t rows) {
  if (rows < tile_rows - 1) {
    return 1;
  }
  return rows % (tile_rows - 1) == 0 && rows % tile_rows != 0 ? tile_rows - 1 : tile_rows;
}

template <typename Arithmetic>
void multiply(const Shape& shape, const std::int16_t* panels, const typename Arithmetic::Input* inputs, float factor,
              float* output) {
  for (std::size_t row = 0, count = 0; row < shape.positions; row += count) {
    count = next_tile(shape.positions - row);
    std::array<const typename Arithmetic::Input*, tile_rows> patches{};
    for (std::size_t index = 0; index < count; ++index) {
      patches[index] = inputs + (row + index) * shape.stride;
    }
    for (std::size_t column = 0, width = 0; column < shape.outputs; column += width) {
      const bool wide = count == 1 && column + wide_panels * panel_width <= shape.outputs;
      width = wide ? wide_panels * panel_width : std::min(panel_width, shape.outputs - column);
      const std::int16_t* const panel = panels + column / panel_width * panel_size(shape);
      float* const to = output + row * shape.outputs + column;
      if (count == tile_rows) {
        tile<Arithmetic, tile_rows, 1>(shape, panel, patches.data(), factor, to, width);
      } else if (count > 1) {
        tile<Arithmetic, tile_rows - 1, 1>(shape, panel, patches.data(), factor, to, width);
      } else if (wide) {
        tile<Arithmetic, 1, wide_panels>(shape, panel, patches.data(), factor, to, width);
      } else {
        tile<Arithmetic, 1, 1>(shape, panel, patches.data(), factor, to, width);
      }
    }
  }
}

[[gnu::flatten]] void multiply_floats(const Shape& shape, const std::int16_t* panels, float unit, const float* input,
                                      float* output) {
  multiply<Floats>(shape, panels, input, unit, output);
}

#if defined(__x86_64__)
// NOLINTBEGIN(portability-simd-intrinsics): no portable form multiplies and adds pairs.

constexpr std::size_t most_integers = 8192;  // That are rounded on the stack.

struct Integers {
  using Input = std::int16_t;
  using Sum = Words;

  [[gnu::target("avx2")]] static void add(Sum& total, const std::int16_t* weights, const Input* inputs, bool) {
    std::int32_t pair = 0;
    std::memcpy(&pair, inputs, sizeof pair);
    const __m256i both = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(weights));
    total += reinterpret_cast<Words>(_mm256_madd_epi16(both, _mm256_set1_epi32(pair)));
  }
};

/// Returns the unit of what it has rounded.
[[gnu::target("avx2,fma")]] float round_inputs(const float* input, std::size_t size, std::int16_t* rounded) {
  const std::size_t whole = size / panel_width * panel_width;
  Lanes left{};
  Lanes right{};
  float rest = 1e-20F;
  for (std::size_t at = 0; at < whole; at += panel_width) {
    // Not load(): clang refuses a vector that is returned from a function built without AVX.
    const Lanes first = _mm256_loadu_ps(input + at);
    const Lanes second = _mm256_loadu_ps(input + at + lanes);
    left += first * first;
    right += second * second;
  }
  for (std::size_t at = whole; at < size; ++at) {
    rest += input[at] * input[at];
  }
  const float unit = std::sqrt(sum(left + right) + rest) / full_length;
  const float scale = 1 / unit;
  for (std::size_t at = 0; at < whole; at += panel_width) {
    const __m256i packed = _mm256_packs_epi32(_mm256_cvtps_epi32(_mm256_loadu_ps(input + at) * scale),
                                              _mm256_cvtps_epi32(_mm256_loadu_ps(input + at + lanes) * scale));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(rounded + at), _mm256_permute4x64_epi64(packed, 0xD8));
  }
  for (std::size_t at = whole; at < size; ++at) {
    rounded[at] = static_cast<std::int16_t>(std::lrint(input[at] * scale));
  }
  return unit;
}

[[gnu::target("avx2,fma"), gnu::flatten]] void multiply_integers(const Shape& shape, const std::int16_t* panels,
                                                                 float unit, const float* input, float* output) {
  alignas(Lanes) std::array<std::int16_t, most_integers + 1> rounded;
  const float factor = unit * round_inputs(input, shape.input_size(), rounded.data());
  rounded[shape.input_size()] = 0;  // The partner of an odd patch's last input, whose weight is zero.
  multiply<Integers>(shape, panels, rounded.data(), factor, output);
}

// NOLINTEND(portability-simd-intrinsics)
#endif

}  // namespace

Product::Product(const Shape& shape, std::span<const float> weights)
    : shape_(shape), panels_((shape.outputs + panel_width - 1) / panel_width * panel_size(shape)) {
  std::vector<double> squares(shape.outputs, 1e-20);
  for (std::size_t row = 0; row < shape.inputs; ++row) {
    for (std::size_t column = 0; column < shape.outputs; ++column) {
      squares[column] += std::pow(double{weights[row * shape.outputs + column]}, 2);
    }
  }
  unit_ = static_cast<float>(std::sqrt(std::ranges::max(squares)) / full_length);
  for (std::size_t row = 0; row < shape.inputs; ++row) {
    const std::size_t first = row / 2 * 2 * panel_width + row % 2;
    for (std::size_t column = 0; column < shape.outputs; ++column) {
      panels_[column / panel_width * panel_size(shape) + first + column % panel_width * 2] =
          static_cast<std::int16_t>(std::lrint(weights[row * shape.outputs + column] / unit_));
    }
  }
}

void Product::apply(const float* input, float* output) const {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && shape_.input_size() <= most_integers) {
    return multiply_integers(shape_, panels_.data(), unit_, input, output);
  }
#endif
  multiply_floats(shape_, panels_.data(), unit_, input, output);
}

}  // namespace rt60::network

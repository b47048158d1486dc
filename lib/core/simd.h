#pragma once

#include <array>
#include <cstddef>
#include <cstring>

/// Put on a `noexcept` inner loop in an unnamed namespace: it is compiled twice, and AVX2 with FMA is chosen at run
/// time where the processor has it. ThreadSanitizer crashes in the resolver, so its builds get the plain version.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define RT60_VECTOR_CLONES __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define RT60_VECTOR_CLONES
#endif

namespace rt60 {

inline constexpr std::size_t lanes = 8;

/// Eight floats with the arithmetic operators, for loops that the compiler may not reorder by itself, such as sums.
/// Keep it in local variables: memory is read and written through load() and store(), at any alignment.
using Lanes = float __attribute__((vector_size(lanes * sizeof(float))));

[[gnu::always_inline]] inline Lanes load(const float* from) {
  Lanes value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

[[gnu::always_inline]] inline void store(float* to, const Lanes& value) { std::memcpy(to, &value, sizeof value); }

[[gnu::always_inline]] inline float sum(const Lanes& v) {
  const auto halves = __builtin_shufflevector(v, v, 0, 1, 2, 3) + __builtin_shufflevector(v, v, 4, 5, 6, 7);
  const auto quarters = halves + __builtin_shufflevector(halves, halves, 2, 3, 2, 3);
  return quarters[0] + quarters[1];
}

/// The sum of each of eight vectors, for far less than eight calls of sum() cost.
[[gnu::always_inline]] inline Lanes sums(const std::array<Lanes, lanes>& v) {
  const auto pairs = [](const Lanes& a, const Lanes& b) __attribute__((always_inline)) {
    return __builtin_shufflevector(a, b, 0, 2, 8, 10, 4, 6, 12, 14) +
           __builtin_shufflevector(a, b, 1, 3, 9, 11, 5, 7, 13, 15);
  };
  const Lanes low = pairs(pairs(v[0], v[1]), pairs(v[2], v[3]));
  const Lanes high = pairs(pairs(v[4], v[5]), pairs(v[6], v[7]));
  return __builtin_shufflevector(low, high, 0, 1, 2, 3, 8, 9, 10, 11) +
         __builtin_shufflevector(low, high, 4, 5, 6, 7, 12, 13, 14, 15);
}

/// `count` rounded up to a whole number of lanes.
constexpr std::size_t padded(std::size_t count) { return (count + lanes - 1) / lanes * lanes; }

}  // namespace rt60

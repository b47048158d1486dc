#pragma once

// The bytes of archives of random weights.

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <string>

#include "network/shape.h"
#include "support/signals.h"

namespace rt60::test {

inline std::string word(std::uint32_t value) {
  const auto bytes = std::bit_cast<std::array<char, 4>>(value);
  return {bytes.begin(), bytes.end()};
}

inline std::string array(const std::string& name, const Signal& values) {
  std::string bytes = word(name.size()) + name + word(values.size());
  for (const float value : values) {
    bytes += word(std::bit_cast<std::uint32_t>(value));
  }
  return bytes;
}

inline const std::string header = "RT60NET\n" + word(1);

inline Signal random_values(std::size_t count, unsigned seed) { return noise(1, static_cast<int>(count), seed); }

/// Its weights are random_values() of seed 1 times `scale`, and its biases those of seed 2.
inline std::string layer(const std::string& name, const network::Shape& s, double scale = 1) {
  Signal shape;
  for (const std::size_t size : {s.inputs, s.outputs, s.positions, s.stride}) {
    shape.push_back(static_cast<float>(size));
  }
  shape.insert(shape.end(), {s.rectified ? 1.0F : 0.0F, s.residual ? 1.0F : 0.0F});
  return array(name + ".shape", shape) +
         array(name + ".weights", scaled(random_values(s.inputs * s.outputs, 1), scale)) +
         array(name + ".bias", random_values(s.outputs, 2));
}

/// `positions` dense layers side by side.
inline std::string dense(const std::string& name, std::size_t inputs, std::size_t outputs, std::size_t positions) {
  return layer(name, {inputs, outputs, positions, inputs, false, false}, 1 / std::sqrt(inputs));
}

/// A small dereverberator with every kind of block, for tests of plumbing that should not hang on any training.
inline std::string stand_in_dereverberator() {
  constexpr std::size_t positions = 16;
  constexpr std::size_t width = 8;
  return header + layer("trunk.embed", {96, width, positions, 64, false, false}, 0.1) +
         array("trunk.places", random_values(positions * width, 3)) +
         dense("trunk.0.memory", 2 * width, 4 * width, positions) + dense("trunk.1.before.0", width, 2, positions) +
         dense("trunk.1.memory", 2 * positions + 16, 64, 1) + dense("trunk.1.after.0", 16, positions * width, 1) +
         layer("trunk.2.before.0", {3 * width, width, positions, width, true, false}, 0.1) +
         dense("gains", width, 24, positions) + dense("filter", width, 72, positions / 2) +
         dense("presence", positions * width, 1, 1);
}

/// The same, with a trunk that goes backwards.
inline std::string stand_in_studio() {
  constexpr std::size_t positions = 16;
  constexpr std::size_t width = 8;
  return stand_in_dereverberator() + dense("backward.embed", width, width, positions) +
         array("backward.places", random_values(positions * width, 4)) +
         dense("backward.0.memory", 2 * width, 4 * width, positions) + dense("merge", width, width, positions) +
         dense("next", width, 16, positions / 2);
}

}  // namespace rt60::test

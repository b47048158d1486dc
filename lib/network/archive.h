#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace rt60::network {

/// Named arrays of floats, as lab/train/archive.py writes them. All numbers are little-endian:
/// "RT60NET\n", a 32-bit version, then for each array a 32-bit length and its name, a 32-bit count and its floats.
class Archive {
 public:
  static constexpr unsigned version = 1;

  /// Throws Error if `bytes` are of another format or version, are cut short, or hold a number that is not finite.
  explicit Archive(std::string_view bytes);

  [[nodiscard]] bool has(std::string_view name) const { return arrays_.contains(name); }
  /// Throws Error if there is no such array, or it does not hold `count` values.
  [[nodiscard]] std::span<const float> array(std::string_view name, std::size_t count) const;

 private:
  std::map<std::string, std::vector<float>, std::less<>> arrays_;
};

}  // namespace rt60::network

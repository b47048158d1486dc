#pragma once

// Whole numbers as files store them.

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

namespace rt60::command {

inline std::string little_endian(std::uint64_t number, std::size_t size) {
  std::string bytes;
  for (; bytes.size() < size; number >>= 8) {
    bytes += static_cast<char>(number);
  }
  return bytes;
}

inline std::string big_endian(std::uint64_t number, std::size_t size) {
  const std::string bytes = little_endian(number, size);
  return {bytes.rbegin(), bytes.rend()};
}

/// Little-endian. What lies past the end counts as zeros.
inline std::uint64_t number_at(std::string_view bytes, std::size_t from, std::size_t size) {
  std::uint64_t number = 0;
  for (std::size_t at = std::min(from + size, bytes.size()); at-- > from;) {
    number = number << 8 | static_cast<unsigned char>(bytes[at]);
  }
  return number;
}

/// Big-endian, with so many bits in each byte.
inline std::uint64_t number_of(std::string_view bytes, int bits = 8) {
  std::uint64_t number = 0;
  for (const char byte : bytes) {
    number = number << bits | static_cast<unsigned char>(byte);
  }
  return number;
}

}  // namespace rt60::command

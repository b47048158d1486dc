#include "network/archive.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "core/error.h"

namespace rt60::network {
namespace {

static_assert(std::endian::native == std::endian::little, "Archives are read without swapping bytes");

constexpr std::string_view magic = "RT60NET\n";

std::string_view take(std::string_view& bytes, std::uint64_t count) {
  if (count > bytes.size()) {
    throw Error("The network's weights are cut short.");
  }
  const std::string_view taken = bytes.substr(0, count);
  bytes.remove_prefix(count);
  return taken;
}

std::uint64_t take_number(std::string_view& bytes) {
  std::uint32_t number = 0;
  std::memcpy(&number, take(bytes, sizeof number).data(), sizeof number);
  return number;
}

}  // namespace

Archive::Archive(std::string_view bytes) {
  if (!bytes.starts_with(magic)) {
    throw Error("These are not the weights of a network.");
  }
  bytes.remove_prefix(magic.size());
  if (const auto found = take_number(bytes); found != version) {
    throw Error("The network's weights are of version " + std::to_string(found) + ", not " + std::to_string(version) +
                ".");
  }
  while (!bytes.empty()) {
    const std::string name(take(bytes, take_number(bytes)));
    const std::string_view data = take(bytes, take_number(bytes) * sizeof(float));
    std::vector<float> values(data.size() / sizeof(float));
    if (!values.empty()) {
      std::memcpy(values.data(), data.data(), data.size());
    }
    if (!std::ranges::all_of(values, [](float value) { return std::isfinite(value); })) {
      throw Error("The network's '" + name + "' holds a number that is not finite.");
    }
    arrays_[name] = std::move(values);
  }
}

std::span<const float> Archive::array(std::string_view name, std::size_t count) const {
  const auto found = arrays_.find(name);
  if (found == arrays_.end()) {
    throw Error("The network has no '" + std::string(name) + "'.");
  }
  if (found->second.size() != count) {
    throw Error("The network's '" + std::string(name) + "' holds " + std::to_string(found->second.size()) +
                " values, not " + std::to_string(count) + ".");
  }
  return found->second;
}

}  // namespace rt60::network

#include "json.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/band_names.h"

namespace rt60::api {
namespace {

std::string text_of(bool value) { return value ? "true" : "false"; }
std::string text_of(std::int64_t value) { return std::to_string(value); }
std::string text_of(const std::string& word) { return '"' + word + '"'; }  // Our own words need no escapes.

std::string text_of(double value) {
  std::array<char, 32> digits{};  // With an exponent, so that a whole number is still read as a float.
  const auto end = std::to_chars(digits.begin(), digits.end(), value, std::chars_format::scientific);
  return std::isfinite(value) ? std::string(digits.data(), end.ptr) : "null";
}

/// An array, or an object if the values have `names`.
std::string text_of(const std::vector<double>& values, const std::vector<std::string>& names = {}) {
  std::string items;
  for (std::size_t index = 0; index < values.size(); ++index) {
    items += index > 0 ? "," : "";
    items += names.empty() ? text_of(values[index]) : text_of(names.at(index)) + ':' + text_of(values[index]);
  }
  return names.empty() ? '[' + items + ']' : '{' + items + '}';
}

}  // namespace

std::string to_json(const Estimate& estimate, const std::string& method, double seconds) {
  std::string json = "{\"method\":" + text_of(method);
  const auto add = [&json](std::string key, const std::string& text) {
    std::ranges::replace(key, '-', '_');
    json += ',' + text_of(key) + ':' + text;
  };
  add("status", text_of(std::string(estimate.status.name)));
  add("rt60", text_of(estimate.rt60.value_or(no_value)));
  for (const auto& [name, value] :
       {std::pair("low", estimate.low), std::pair("high", estimate.high), std::pair("edt", estimate.edt),
        std::pair("c50", estimate.c50), std::pair("drr", estimate.drr)}) {
    if (value && std::isfinite(*value)) {
      add(name, text_of(*value));
    }
  }
  const std::vector<std::string> bands = band_names(estimate.band_centres);
  if (!bands.empty()) {
    add("bands", text_of(estimate.band_rt60, bands));
  }
  for (const auto& [name, value] : estimate.fields) {
    const auto* array = std::get_if<std::vector<double>>(&value);
    const std::string text = array != nullptr && name.starts_with("band-")
                                 ? text_of(*array, bands)
                                 : std::visit([](const auto& held) { return text_of(held); }, value);
    if (text != "null") {
      add(name, text);
    }
  }
  add("seconds", text_of(seconds));
  return json + '}';
}

}  // namespace rt60::api

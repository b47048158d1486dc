#include "core/result.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <type_traits>

#include "core/band_names.h"

namespace rt60 {
namespace {

template <typename T>
T field_or(const Fields& fields, const std::string& name, const T& otherwise) {
  const auto found = std::ranges::find(fields, name, &Fields::value_type::first);
  const T* value = found != fields.end() ? std::get_if<T>(&found->second) : nullptr;
  return value != nullptr ? *value : otherwise;
}

std::string joined(const std::vector<std::string>& items, char opening, char closing) {
  std::string text(1, opening);
  for (const std::string& item : items) {
    text.append(text.size() > 1 ? "," : "").append(item);
  }
  return text + closing;
}

struct JsonValue {
  const Json& json;

  std::string operator()(bool value) const { return value ? "true" : "false"; }
  std::string operator()(std::int64_t value) const { return std::to_string(value); }
  std::string operator()(double value) const { return std::isfinite(value) ? json.number(value) : "null"; }
  std::string operator()(const std::string& value) const { return json.string(value); }
  std::string operator()(const std::vector<double>& values) const {
    std::vector<std::string> items(values.size());
    std::ranges::transform(values, items.begin(), *this);
    return joined(items, '[', ']');
  }
};

}  // namespace

double Result::number(const std::string& name) const {
  const auto found = std::ranges::find(fields, name, &Fields::value_type::first);
  const auto as_number = []<typename T>(const T& value) {
    if constexpr (std::is_arithmetic_v<T>) {
      return static_cast<double>(value);
    }
    return no_value;
  };
  return found != fields.end() ? std::visit(as_number, found->second) : no_value;
}

void Result::set(const std::string& name, Value value) {
  if (const auto found = std::ranges::find(fields, name, &Fields::value_type::first); found != fields.end()) {
    found->second = std::move(value);
  } else {
    fields.emplace_back(name, std::move(value));
  }
}

std::vector<double> Result::array(const std::string& name) const {
  return field_or(fields, name, std::vector<double>{});
}

bool Result::flag(const std::string& name) const { return field_or(fields, name, false); }

std::string Result::text(const std::string& name) const { return field_or(fields, name, std::string()); }

bool Result::misses_room() const { return !field_or(fields, "room-heard", true); }

double Result::in_band(const std::string& name, std::size_t band) const {
  const std::vector<double> values = array("band-" + name);
  return band < values.size() ? values[band] : no_value;
}

double Result::at_centre(const std::string& name, double centre) const {
  const auto found =
      std::ranges::find_if(band_centres, [centre](double other) { return std::abs(other / centre - 1) < 0.015; });
  return in_band(name, found - band_centres.begin());
}

double Result::in_octave(std::size_t octave, const std::string& name) const {
  const std::vector<int> octaves = named_octaves(band_centres);
  const auto found = std::ranges::find(octaves, static_cast<int>(octave));
  return found != octaves.end() ? in_band(name, found - octaves.begin()) : no_value;
}

std::vector<std::string> Result::band_names() const { return rt60::band_names(band_centres); }

std::vector<std::string> Result::untrusted_bands() const {
  std::vector<std::string> untrusted;
  for (std::size_t band = 0; const std::string& name : band_names()) {
    if (in_band("trusted", band) == 0 && std::isfinite(in_band("rt60", band))) {
      untrusted.push_back(name);
    }
    ++band;
  }
  return untrusted;
}

Fields Result::octave_fields() const {
  Fields octaves;
  for (std::size_t octave = 0; octave < octave_centres.size(); ++octave) {
    if (const double rt60 = in_octave(octave); std::isfinite(rt60)) {
      octaves.emplace_back("rt60-" + std::to_string(std::lround(octave_centres[octave])), rt60);
    }
  }
  return octaves;
}

Result result_of(const Estimate& estimate, std::string method, double seconds) {
  Result result{.method = std::move(method),
                .status = std::string(estimate.status.name),
                .seconds = seconds,
                .band_centres = estimate.band_centres};
  for (const auto& [name, member] : shared_figures) {
    result.fields.emplace_back(name, (estimate.*member).value_or(no_value));
  }
  if (!estimate.band_centres.empty()) {
    result.fields.emplace_back("band-rt60", estimate.band_rt60);
  }
  result.fields.insert(result.fields.end(), estimate.fields.begin(), estimate.fields.end());
  std::erase_if(result.fields, [](const auto& field) {
    const double* number = std::get_if<double>(&field.second);
    return number != nullptr && !std::isfinite(*number);
  });
  return result;
}

std::string key_of(std::string name) {
  std::ranges::replace(name, '-', '_');
  return name;
}

std::string Json::every_digit(double value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.begin(), digits.end(), value, std::chars_format::scientific).ptr};
}

std::string Json::member(const std::string& key, const Value& value) const {
  return string(key) + ':' + std::visit(JsonValue{*this}, value);
}

std::string Json::object(const std::vector<std::string>& members) { return joined(members, '{', '}'); }

std::vector<std::string> Json::members(const Result& result) const {
  std::vector<std::string> all;
  if (!result.file.empty() || !result.error.empty()) {
    all.push_back(member("file", result.file));
  }
  all.insert(all.end(),
             {member("method", result.method), member("status", result.status), member("rt60", result.number("rt60"))});
  const std::vector<std::string> names = result.band_names();
  for (const auto& [name, value] : result.fields) {
    if (name.starts_with("band-")) {
      const std::vector<double> values = result.array(name);
      std::vector<std::string> bands;
      for (std::size_t band = 0; band < std::min(names.size(), values.size()); ++band) {
        bands.push_back(member(names[band], name == "band-trusted" ? Value(values[band] > 0) : Value(values[band])));
      }
      all.push_back(string(name == "band-rt60" ? "bands" : key_of(name)) + ':' + object(bands));
    } else if (name != "rt60") {
      all.push_back(member(key_of(name), value));
    }
  }
  all.push_back(result.error.empty() ? member("seconds", result.seconds) : member("error", result.error));
  return all;
}

}  // namespace rt60

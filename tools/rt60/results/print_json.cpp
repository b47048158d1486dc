#include <algorithm>
#include <cmath>

#include "results/printer.h"
#include "terminal/text.h"

namespace rt60::command {
namespace {

struct JsonValue {
  std::string operator()(bool value) const { return value ? "true" : "false"; }
  std::string operator()(std::int64_t value) const { return std::to_string(value); }
  std::string operator()(double value) const {
    if (!std::isfinite(value)) {
      return "null";
    }
    const std::string text = trimmed(value, 4);
    return text.find('.') == std::string::npos ? text + ".0" : text;  // Typed readers see one type in a key.
  }
  std::string operator()(const std::string& value) const { return json_string(value); }
  std::string operator()(const std::vector<double>& values) const {
    std::vector<std::string> items(values.size());
    std::ranges::transform(values, items.begin(), *this);
    return "[" + join(items, ",") + "]";
  }
};

std::string member(const std::string& key, const std::string& json) { return json_string(key) + ":" + json; }

std::string by_band(const std::vector<std::string>& names, const std::vector<double>& values) {
  std::vector<std::string> members;
  for (std::size_t band = 0; band < std::min(names.size(), values.size()); ++band) {
    members.push_back(member(names[band], JsonValue{}(values[band])));
  }
  return json_object(members);
}

}  // namespace

std::string key_of(std::string name) {
  std::ranges::replace(name, '-', '_');
  return name;
}

std::string json_member(const std::string& key, const Value& value) {
  return member(key, std::visit(JsonValue{}, value));
}

std::string json_object(const std::vector<std::string>& members) { return "{" + join(members, ",") + "}"; }

std::vector<std::string> json_members(const Result& result) {
  const JsonValue json;
  std::vector<std::string> members;
  if (!result.file.empty() || !result.error.empty()) {
    members.push_back(member("file", json(result.file)));
  }
  members.push_back(member("method", json(result.method)));
  members.push_back(member("status", json(result.status)));
  members.push_back(member("rt60", json(result.number("rt60"))));
  for (const auto& [name, value] : result.fields) {
    if (name.starts_with("band-")) {
      members.push_back(
          member(name == "band-rt60" ? "bands" : key_of(name), by_band(result.band_names(), result.array(name))));
    } else if (name != "rt60") {
      members.push_back(json_member(key_of(name), value));
    }
  }
  members.push_back(result.error.empty() ? member("seconds", json(result.seconds))
                                         : member("error", json(result.error)));
  return members;
}

std::string json_line(const Result& result, const Layout& layout) {
  std::vector<std::string> members = json_members(result);
  if (layout.over_time) {
    members.push_back(json_member("final", result.final));
  }
  return json_object(members) + "\n";
}

}  // namespace rt60::command

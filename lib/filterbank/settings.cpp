#include "filterbank/settings.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/error.h"
#include "core/format.h"

namespace rt60::filterbank {
namespace {

constexpr int version = 1;

// Exact, and the same in every locale.
std::string text_of(double value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

// Reads "key=value" words in a known order.
class Reader {
 public:
  explicit Reader(std::string_view text) : rest_(text) {}

  template <typename Number>
  Number number(std::string_view key) {
    const std::string_view text = value(key);
    Number result{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), result);
    if (error != std::errc() || end != text.data() + text.size()) {
      refuse(key);
    }
    return result;
  }

  template <typename Enum, std::size_t count>
  Enum choice(std::string_view key, const std::array<const char*, count>& names) {
    const auto found = std::find(names.begin(), names.end(), value(key));
    if (found == names.end()) {
      refuse(key);
    }
    return static_cast<Enum>(found - names.begin());
  }

  void expect_end() const {
    if (!rest_.empty()) {
      refuse("end");
    }
  }

  [[noreturn]] static void refuse(std::string_view key) {
    throw Error("The caps field \"filterbank\" was not written by this version of rt60filterbank: its " +
                std::string(key) + " is not understood.");
  }

 private:
  std::string_view value(std::string_view key) {
    const std::string_view word = rest_.substr(0, rest_.find(' '));
    rest_.remove_prefix(std::min(word.size() + 1, rest_.size()));
    if (!word.starts_with(key) || !word.substr(key.size()).starts_with('=')) {
      refuse(key);
    }
    return word.substr(key.size() + 1);
  }

  std::string_view rest_;
};

}  // namespace

bool is_warped(Type type) { return type == Type::warped_dct || type == Type::warped_dft; }

bool has_inverse(Type type) { return type != Type::octave && type != Type::third_octave && type != Type::gammatone; }

void validate(const Settings& settings) {
  if (settings.bands < 0 || settings.bands > max_bands) {
    throw Error("A filterbank has at most " + std::to_string(max_bands) + " bands.");
  }
  for (const double frequency : {settings.min_frequency, settings.max_frequency}) {
    if (frequency != 0 && !(frequency >= lowest_frequency && frequency <= highest_frequency)) {
      throw Error("min-frequency and max-frequency must be 0, or between " + text_of(lowest_frequency) + " and " +
                  text_of(highest_frequency) + " Hz.");
    }
  }
  if (settings.max_frequency != 0 && settings.min_frequency > settings.max_frequency) {
    throw Error("min-frequency must not be above max-frequency.");
  }
  if (!(std::abs(settings.warp_coefficient) <= max_warp)) {
    throw Error("warp-coefficient must be between -" + text_of(max_warp) + " and " + text_of(max_warp) + ".");
  }
  if (settings.warp_coefficient != 0 && settings.warp != Warp::custom) {
    throw Error("warp-coefficient counts only with warp=custom. Set that too.");
  }
}

std::string describe(const Origin& origin) {
  const Settings& settings = origin.settings;
  std::string text = "version=" + std::to_string(version);
  const auto add = [&](std::string_view key, std::string_view value) {
    text.append(" ").append(key).append("=").append(value);
  };
  add("type", name_of(settings.type));
  add("rate", std::to_string(origin.rate));
  add("bands", std::to_string(settings.bands));
  add("min-frequency", text_of(settings.min_frequency));
  add("max-frequency", text_of(settings.max_frequency));
  add("warp", name_of(settings.warp));
  add("warp-coefficient", text_of(settings.warp_coefficient));
  add("zero-phase", settings.zero_phase ? "1" : "0");
  return text;
}

Origin parse_origin(std::string_view text) {
  Reader reader(text);
  if (reader.number<int>("version") != version) {
    Reader::refuse("version");
  }
  Origin origin;
  Settings& settings = origin.settings;
  settings.type = reader.choice<Type>("type", type_names);
  origin.rate = reader.number<int>("rate");
  settings.bands = reader.number<int>("bands");
  settings.min_frequency = reader.number<double>("min-frequency");
  settings.max_frequency = reader.number<double>("max-frequency");
  settings.warp = reader.choice<Warp>("warp", warp_names);
  settings.warp_coefficient = reader.number<double>("warp-coefficient");
  settings.zero_phase = reader.choice<bool>("zero-phase", std::array{"0", "1"});
  reader.expect_end();
  validate(settings);
  if (origin.rate < min_rate || origin.rate > max_rate) {
    Reader::refuse("rate");
  }
  return origin;
}

}  // namespace rt60::filterbank

#include "monitor/metrics.h"

#include <glib.h>

#include <array>
#include <cmath>
#include <filesystem>
#include <utility>

#include "terminal/console.h"
#include "terminal/text.h"

namespace rt60::command {
namespace {

struct Metric {
  const char* name;
  const char* help;
  const char* type = "gauge";
};

// Fields of the estimate, and the metrics that carry them as they are.
constexpr std::array<std::pair<const char*, Metric>, 12> figures{{
    {"rt60", {"rt60_reverberation_time_seconds", "The room's reverberation time."}},
    {"low", {"rt60_reverberation_time_low_seconds", "The lower end of its 90 % interval."}},
    {"high", {"rt60_reverberation_time_high_seconds", "The upper end of its 90 % interval."}},
    {"edt", {"rt60_early_decay_time_seconds", "The early decay time."}},
    {"c50", {"rt60_clarity_decibels", "The clarity of speech, C50."}},
    {"drr", {"rt60_direct_to_reverberant_decibels", "The direct-to-reverberant ratio."}},
    {"sti", {"rt60_speech_transmission_ratio", "The room's speech transmission index, with no noise."}},
    {"snr", {"rt60_signal_to_noise_decibels", "Active speech over the background."}},
    {"speech-seconds", {"rt60_speech_seconds", "How much speech the estimate rests on."}},
    {"age", {"rt60_estimate_age_seconds", "The time since the last sound that counted."}},
    {"room-heard", {"rt60_room_heard", "0 if the sound is too dry to show a room."}},
    {"room-changes", {"rt60_room_changes_total", "How often the room has changed.", "counter"}},
}};

/// `key="value"`, with the three escapes that the format has. It takes nothing but UTF-8.
std::string label(const std::string& key, const std::string& value) {
  std::string text = key + "=\"";
  for (const char c : gst::take_string(g_utf8_make_valid(value.data(), static_cast<gssize>(value.size())))) {
    text += c == '\n' ? "\\n" : std::string(c == '\\' || c == '"' ? "\\" : "") + c;
  }
  return text + '"';
}

double number_in(const Result& result, const std::string& name) {
  for (const auto& [field, value] : result.fields) {
    if (field == name && std::holds_alternative<std::int64_t>(value)) {
      return static_cast<double>(std::get<std::int64_t>(value));
    }
    if (field == name && std::holds_alternative<bool>(value)) {
      return std::get<bool>(value) ? 1 : 0;
    }
  }
  return result.number(name);
}

class Exposition {
 public:
  explicit Exposition(std::string labels) : labels_(std::move(labels)) {}

  /// A value that is not known has no sample, so that a graph shows a gap and no rule fires on it.
  void add(const Metric& metric, double value, const std::string& own_label = "") {
    if (!std::isfinite(value)) {
      return;
    }
    const std::string name = metric.name;
    if (std::exchange(last_, name) != name) {
      text_ += "# HELP " + name + " " + metric.help + "\n# TYPE " + name + " " + metric.type + "\n";
    }
    text_ += name + "{" + labels_ + (own_label.empty() ? "" : "," + own_label) + "} " + trimmed(value, 4) + "\n";
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string labels_;
  std::string last_;
  std::string text_;
};

std::string exposition_of(const MonitorState& state) {
  const Result& result = state.result;
  Exposition page(
      join({label("label", state.label), label("device", state.device), label("method", result.method)}, ","));
  for (const auto& [field, metric] : figures) {
    page.add(metric, number_in(result, field));
  }
  const std::vector<std::string> bands = result.band_names();
  for (std::size_t band = 0; band < bands.size(); ++band) {
    page.add({"rt60_band_reverberation_time_seconds", "The reverberation time of the band with this centre in Hz."},
             result.in_band("rt60", band), label("band", bands[band]));
  }
  page.add({"rt60_status_info", "The estimate's status, as a label."}, 1, label("status", result.status));
  page.add({"rt60_input_up", "1 while the monitor hears its input."},
           state.input.state != InputState::lost && !result.final ? 1 : 0);
  page.add({"rt60_input_level_decibels", "The input's mean square, against full scale."}, state.input.level);
  page.add({"rt60_input_peak_decibels", "The input's largest sample, against full scale."}, state.input.peak);
  page.add({"rt60_last_update_timestamp_seconds", "When the monitor wrote these figures."},
           static_cast<double>(g_get_real_time()) / G_USEC_PER_SEC);
  return page.text();
}

}  // namespace

MetricsFile::MetricsFile(std::string path, const MonitorState& state) : path_(std::move(path)) {
  std::error_code ignored;
  if (const auto status = std::filesystem::status(path_, ignored); exists(status) && !is_regular_file(status)) {
    throw std::runtime_error(path_ + " is not a regular file, so it is not replaced");
  }
  write(state);
}

void MetricsFile::write(const MonitorState& state) const {
  // GLib writes to PATH.XXXXXX first, which the collector passes over because it does not end in .prom.
  GError* error = nullptr;
  if (g_file_set_contents(path_.c_str(), exposition_of(state).c_str(), -1, &error) == FALSE) {
    const std::unique_ptr<GError, decltype(&g_error_free)> owned(error, g_error_free);
    throw std::runtime_error("cannot write " + path_ + ": " + owned->message);
  }
}

void MetricsFile::update(const MonitorState& state) {
  try {
    write(state);
    failing_ = false;
  } catch (const std::runtime_error& error) {
    if (!std::exchange(failing_, true)) {
      complain(error.what());
    }
  }
}

}  // namespace rt60::command

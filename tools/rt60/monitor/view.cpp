#include "monitor/view.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "results/printer.h"
#include "terminal/console.h"
#include "terminal/screen.h"
#include "terminal/text.h"

namespace rt60::command {
namespace {

constexpr int bar_width = 40;
constexpr double lowest_level = -70;  // dB, at the left of the level's bar.
constexpr std::size_t label_width = 9;
constexpr std::size_t most_bars = 12;

struct InputWords {
  const char* name;
  const char* warning;
};

const InputWords& words_for(InputState state) {
  static constexpr std::array<InputWords, 4> words{
      {{"ok", ""},
       {"clipping", "The input is clipping: turn it down."},
       {"faint", "The sound is too faint: turn the input up, or move closer."},
       {"lost", "The input is lost; trying to reconnect."}}};
  return words.at(static_cast<std::size_t>(state));
}

std::string utc_now() {
  const std::unique_ptr<GDateTime, decltype(&g_date_time_unref)> now(g_date_time_new_now_utc(), g_date_time_unref);
  return gst::take_string(g_date_time_format(now.get(), "%Y-%m-%dT%H:%M:%S.%f")).substr(0, 23) + "Z";
}

class Lines final : public MonitorView {
 public:
  Lines(bool json, const Layout& layout) : json_(json), layout_(layout) {}

  void report(const MonitorState& state) override {
    Result result = state.result;
    const std::string input = words_for(state.input.state).name;
    if (json_) {
      const Value label = state.label.empty() ? Value(no_value) : Value(state.label);
      result.fields.insert(result.fields.end(), {{"input", input},
                                                 {"level", state.input.level},
                                                 {"peak", state.input.peak},
                                                 {"time", utc_now()},
                                                 {"device", state.device},
                                                 {"label", label}});
      print(json_line(result, layout_));
    } else {
      result.file = input;
      print((std::exchange(started_, true) ? "" : table_header(layout_)) + table_rows(result, layout_));
    }
  }

  void announce(const std::string& news) override { complain(news); }

 private:
  bool json_;
  Layout layout_;
  bool started_ = false;
};

std::string bar(double fraction) {
  const int filled = fraction > 0 ? static_cast<int>(std::lround(std::min(fraction, 1.0) * bar_width)) : 0;
  return std::string(filled, '#') + std::string(bar_width - filled, '.');
}

std::string row(const std::string& label, const std::string& text) {
  return pad_left(label, label_width) + "  " + text;
}

std::string headline(const Result& result) {
  if (result.status != "ok") {
    return "-";
  }
  const std::string text = fixed(result.number("rt60"), 2) + " s";
  return std::isfinite(result.number("low")) ? text + "   (90 % interval: " + fixed(result.number("low"), 2) + " to " +
                                                   fixed(result.number("high"), 2) + " s)"
                                             : text;
}

/// A bar a band. Many bands are thinned out; before there are any, the octaves hold their place.
std::vector<std::string> band_rows(const Result& result, bool has_octaves) {
  std::vector<std::string> names = result.band_names();
  for (std::size_t octave = 0; has_octaves && result.band_centres.empty() && octave < octave_centres.size(); ++octave) {
    names.push_back(fixed(octave_centres[octave], 0));
  }
  double full = 1;  // Seconds. It doubles, so that the bars do not jump at each update.
  for (const double time : result.array("band-rt60")) {
    while (time > full) {
      full *= 2;
    }
  }
  std::vector<std::string> rows;
  for (std::size_t band = 0; band < names.size(); band += (names.size() + most_bars - 1) / most_bars) {
    const double time = result.in_band("rt60", band);
    rows.push_back(row(names[band] + " Hz", bar(time / full) + "  " + (time > 0 ? fixed(time, 2) + " s" : "-")));
  }
  return rows;
}

std::string situation(const Result& result) {
  if (result.final) {
    return result.status == "ok" ? "This is the final result." : "No result: " + explain_status(result.status) + ".";
  }
  if (result.status != "ok") {
    return "Waiting for " + awaited_by(result.status, result.method) + ".";
  }
  if (result.misses_room()) {
    return std::string("Listening, but ") + room_not_heard + ".";
  }
  if (result.flag("room-changed")) {
    return "The room has changed; starting afresh.";
  }
  const double minutes = std::floor(result.number("age") / 60);
  return minutes >= 1 ? "Listening; the last sound that counted was " + fixed(minutes, 0) + " min ago."
                      : "Listening. Ctrl-C stops.";
}

class Display final : public MonitorView {
 public:
  Display(std::string title, bool has_octaves) : title_(std::move(title)), has_octaves_(has_octaves) {}

  void report(const MonitorState& state) override { refresh(state); }

  void refresh(const MonitorState& state) override {
    const auto& [result, device, label, input, loss] = state;
    std::vector<std::string> lines{printable(label.empty() ? title_ : label + ", " + title_) + ", method " +
                                       result.method + ", " + fixed(result.seconds, 0) + " s heard",
                                   "", row("RT60", headline(result))};
    std::ranges::move(band_rows(result, has_octaves_), std::back_inserter(lines));
    const std::string level = std::isfinite(input.peak) ? fixed(input.peak, 0) + " dB peak" : "-";
    lines.insert(lines.end(), {"", row("level", bar(1 - input.peak / lowest_level) + "  " + level),
                               row("", words_for(input.state).warning),
                               row("", loss.empty() || result.final ? situation(result) : printable(loss))});
    screen_.draw(lines);
  }

  void announce(const std::string& news) override {
    if (!errors_are_on_terminal()) {
      complain(news);
    }
  }

 private:
  std::string title_;
  bool has_octaves_;
  Screen screen_;
};

}  // namespace

std::unique_ptr<MonitorView> make_view(const std::string& format, const Input& input, const MethodChoice& choice) {
  if (format == "table" && output_is_terminal()) {
    return std::make_unique<Display>(input.title(), choice.method().has_octaves);
  }
  return std::make_unique<Lines>(format == "json", Layout{.method = choice.method(),
                                                          .by_band = !choice.bands.empty(),
                                                          .over_time = true,
                                                          .name_width = std::string_view("clipping").size(),
                                                          .name_title = "input"});
}

}  // namespace rt60::command

// rt60 monitor

#include "monitor/monitor_command.h"

#include <gst/audio/audio.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <optional>
#include <thread>

#include "base/mapped_audio.h"
#include "monitor/estimate_age.h"
#include "monitor/live_estimator.h"
#include "monitor/metrics.h"
#include "monitor/view.h"
#include "terminal/console.h"
#include "terminal/text.h"

namespace rt60::command {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr Seconds retry_period{0.5};
constexpr Seconds refresh_period{0.1};
constexpr int most_empty_pulls = 100;  // 5 s. A sleeping PulseAudio device can take 2 s to start.
constexpr double refresh_level_seconds = 0.3;

struct MonitorArguments {
  Input input;
  MethodChoice choice;
  std::string format = "table";
  std::string label;
  std::optional<std::string> metrics;
  double every = 1;
  double duration = 0;
  bool list = false;
  bool wait = false;
};

MonitorArguments parse(std::span<char*> arguments) {
  MonitorArguments call;
  Options options("rt60 monitor [OPTION...]",
                  "Listens to a microphone and shows the room's reverberation time, until Ctrl-C.");
  options.choice("source", {"pulse", "alsa"}, "The sound system; pulse also serves PipeWire", call.input.source);
  options.value("device", 0, "NAME", "The input to listen to (default: the system's)",
                [&](const std::string& name) { call.input.device = name; });
  options.flag("list-devices", 0, "List the inputs and stop", call.list);
  call.choice.add_options(options);
  options.choice("format", {"table", "json"}, "How to print the results", call.format);
  options.number("every", 0, "SECONDS", "The time between results (default: 1)", 0.1, 1e6, call.every);
  options.number("duration", 0, "SECONDS", "Stop after this long", 0.1, 1e9, call.duration);
  options.value("label", 0, "TEXT", "A name for the room, in JSON lines and metrics",
                [&](const std::string& text) { call.label = text; });
  options.value("metrics", 0, "FILE", "Also keep the figures in this file, for Prometheus's node_exporter",
                [&](const std::string& path) { call.metrics = path; });
  options.flag("wait", 0, "Wait for an input that is not there at the start", call.wait);
  if (!options.parse(arguments).empty()) {
    throw UsageError("monitor takes no file; choose an input with --device");
  }
  return call;
}

void print_devices(const MonitorArguments& call) {
  const std::vector<Device> devices = call.input.source == "pulse" ? list_pulse_devices() : list_alsa_devices();
  if (devices.empty()) {
    throw std::runtime_error(call.input.source == "pulse"
                                 ? "found no PulseAudio input; start the server, or try --source alsa"
                                 : "found no ALSA input");
  }
  std::size_t width = 0;
  for (const Device& device : devices) {
    width = std::max(width, columns(printable(device.name)));
  }
  for (const auto& [name, description] : devices) {
    print(call.format == "json"
              ? "{\"device\":" + json_string(name) + ",\"description\":" + json_string(description) + "}\n"
              : pad_right(printable(name), width + 2) + printable(description) + "\n");
  }
}

std::atomic<bool> stop_wanted = false;
std::atomic<Clock::time_point> stop_wanted_at;

/// A later signal ends the process at once, in case a sound server hangs. Not one that follows within a second:
/// timeout(1) sends each of its signals twice.
void want_stop(int signal) {
  if (!stop_wanted.exchange(true)) {
    stop_wanted_at = Clock::now();
  } else if (const Clock::time_point first = stop_wanted_at;
             first != Clock::time_point() && Clock::now() - first > Seconds(1)) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

class Monitor {
 public:
  explicit Monitor(const MonitorArguments& call)
      : call_(call),
        state_{.result = {.file = "", .method = call.choice.name, .status = "too-short", .final = false},
               .device = call.input.device.empty() ? "default" : call.input.device,
               .label = call.label},
        estimator_(call.choice, call.every,
                   [this](Result result) {
                     age_.take(result);
                     state_.result = std::move(result);
                     report();
                   }),
        view_(make_view(call.format, call.input, call.choice)) {
    if (call.metrics) {
      metrics_.emplace(*call.metrics, state_);
    }
  }

  void run() {
    const auto start = Clock::now();
    auto refreshed = start;
    while (!stop_wanted && (call_.duration == 0 || Clock::now() - start < Seconds(call_.duration))) {
      const auto asked = Clock::now();
      if (const gst::Ptr<GstSample> sample = listen()) {
        take(sample.get());
      } else if (!state_.loss.empty()) {
        age_.add_absence(Seconds(Clock::now() - asked).count());
      }
      estimator_.poll();
      // A log goes on while the input is away, so that its reader can tell a lost input from a dead monitor.
      if (!state_.loss.empty() && Clock::now() - reported_ >= Seconds(call_.every)) {
        report();
      }
      if (Clock::now() - refreshed >= refresh_period) {
        refreshed = Clock::now();
        state_.input = read_level(refresh_level_seconds);
        view_->refresh(state_);
      }
    }
    if (caps_) {
      estimator_.finish();
    } else {
      state_.result.final = true;
      report();
    }
  }

 private:
  gst::Ptr<GstSample> pull() {
    if (!capture_ && Clock::now() - failed_ < retry_period) {
      std::this_thread::sleep_for(refresh_period / 2);
      return nullptr;
    }
    if (!capture_) {
      const auto& [source, device] = call_.input;
      capture_ = source == "pulse" ? open_pulse(device, caps_.get()) : open_alsa(device);
      empty_pulls_ = 0;
    }
    gst::Ptr<GstSample> sample = capture_->pull();
    empty_pulls_ = sample ? 0 : empty_pulls_ + 1;
    if (empty_pulls_ > most_empty_pulls) {
      throw std::runtime_error("The input gives no audio");
    }
    return sample;
  }

  /// An input that never gave audio is a mistake to report, but under --wait; one that did is worth waiting for.
  gst::Ptr<GstSample> listen() {
    try {
      return pull();
    } catch (const std::runtime_error& error) {
      if (!caps_ && !call_.wait) {
        throw std::runtime_error("cannot listen to " + call_.input.title() + ": " + error.what() +
                                 " (see --list-devices and --source)");
      }
      if (state_.loss.empty()) {
        state_.loss = error.what();
        view_->announce(caps_ ? "lost " + call_.input.title() + ": " + state_.loss + "; trying to reconnect"
                              : "waiting for " + call_.input.title() + ": " + state_.loss);
      }
      capture_.reset();
      failed_ = Clock::now();
    }
    return nullptr;
  }

  void take(GstSample* sample) {
    // Later connections are converted to the first one's format, since a new format would start the estimate afresh.
    const bool is_first = !caps_;
    if (is_first) {
      caps_.reset(gst_caps_ref(gst_sample_get_caps(sample)));
      gst_audio_info_from_caps(&format_, caps_.get());
    }
    const bool is_back = !std::exchange(state_.loss, "").empty();
    if (is_back) {
      meter_ = {};
      view_->announce("listening to " + call_.input.title() + (is_first ? "" : " again"));
    }
    const gst::MappedAudio audio(gst_sample_get_buffer(sample), format_.channels);
    meter_.add(audio.samples(), static_cast<double>(audio.samples().size()) / format_.channels / format_.rate);
    estimator_.feed(sample, is_back);
  }

  [[nodiscard]] InputLevel read_level(double seconds) const {
    return state_.loss.empty() ? meter_.read(seconds) : InputLevel{};
  }

  void report() {
    reported_ = Clock::now();
    state_.input = read_level(call_.every);
    if (capture_ && call_.input.device.empty()) {
      state_.device = capture_->default_device().value_or(state_.device);
    }
    std::erase_if(state_.result.fields, [](const auto& field) { return field.first == "age"; });
    state_.result.fields.emplace_back("age", age_.seconds());
    if (metrics_) {
      metrics_->update(state_);
    }
    view_->report(state_);
    // News is told once, though a result may be repeated.
    std::ranges::replace(state_.result.fields, Fields::value_type{"room-changed", true},
                         Fields::value_type{"room-changed", false});
  }

  const MonitorArguments& call_;
  std::unique_ptr<Capture> capture_;  // First, so that the terminal is restored even if closing it hangs.
  MonitorState state_;
  LiveEstimator estimator_;
  std::unique_ptr<MonitorView> view_;
  std::optional<MetricsFile> metrics_;
  InputMeter meter_;
  EstimateAge age_;
  gst::CapsPtr caps_;
  GstAudioInfo format_{};
  int empty_pulls_ = 0;
  Clock::time_point failed_;
  Clock::time_point reported_;
};

}  // namespace

int monitor(std::span<char*> arguments) {
  const MonitorArguments call = parse(arguments);
  g_set_application_name("rt60");  // What a sound server's mixer shows.
  start_gstreamer();
  if (call.list) {
    print_devices(call);
    return 0;
  }
  call.choice.check();
  std::signal(SIGINT, want_stop);
  std::signal(SIGTERM, want_stop);
  Monitor(call).run();
  return 0;
}

}  // namespace rt60::command

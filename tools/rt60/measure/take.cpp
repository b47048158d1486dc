#include "measure/take.h"

#include <gst/audio/audio.h>

#include <chrono>
#include <cmath>
#include <numeric>

#include "base/mapped_audio.h"
#include "media/pipeline.h"
#include "sweep/stimulus.h"

namespace rt60::command {
namespace {

using Clock = std::chrono::steady_clock;

constexpr int playing_rate = 48000;
constexpr double lead_in = 0.5;      // Seconds, like the next two. A loudspeaker may need this long to wake.
constexpr double shortest_tail = 2;  // It includes the delay of both devices.
constexpr double longest_tail = 8;
constexpr std::chrono::seconds patience(5);

// Runs `work`, and says in any error which device was at fault.
void with(const std::string& trouble, const std::function<void()>& work) {
  try {
    work();
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(trouble + ": " + error.what());
  }
}

void start_playing(Pipeline& pipeline, const Input& input, const std::string& speaker, std::span<const float> sound) {
  GstElement* source = pipeline.append("appsrc");
  pipeline.append("audioconvert");
  pipeline.append("audioresample");
  // By the device's own clock, with a long buffer: a correction or a dropout would break the sweep.
  GstElement* sink = pipeline.append(input.source == "alsa" ? "alsasink" : "pulsesink");
  g_object_set(sink, "sync", FALSE, "buffer-time", gint64{1'000'000}, nullptr);
  if (!speaker.empty()) {
    g_object_set(sink, "device", speaker.c_str(), nullptr);
  }
  GstAudioInfo info;
  gst_audio_info_set_format(&info, GST_AUDIO_FORMAT_F32, playing_rate, 1, nullptr);
  const gst::CapsPtr caps(gst_audio_info_to_caps(&info));
  g_object_set(source, "caps", caps.get(), "format", GST_FORMAT_TIME, nullptr);
  pipeline.play();
  const gst::BufferPtr buffer(gst_buffer_new_memdup(sound.data(), sound.size_bytes()));
  GstFlowReturn flow = GST_FLOW_OK;
  g_signal_emit_by_name(source, "push-buffer", buffer.get(), &flow);
}

void append(Take& take, GstSample* sample) {
  GstAudioInfo info;
  gst_audio_info_from_caps(&info, gst_sample_get_caps(sample));
  take.format = {.rate = info.rate, .channels = info.channels};
  const gst::MappedAudio audio(gst_sample_get_buffer(sample), info.channels);
  for (const float value : audio.samples()) {
    take.samples.push_back(value);
    take.peak = std::fmax(take.peak, std::abs(value));
  }
}

// The last second is no fainter than the one before.
bool has_settled(const Take& take) {
  const std::ptrdiff_t second = std::ptrdiff_t{take.format.rate} * take.format.channels;
  const auto energy = [&](auto end) { return std::inner_product(end - second, end, end - second, 0.0); };
  const double ratio = energy(take.samples.end()) / energy(take.samples.end() - second);
  return !(ratio < 0.7);
}

}  // namespace

Take play_and_record(const Input& input, const std::string& speaker, double seconds, double level) {
  std::vector<float> sound = sweep::stimulus(seconds, playing_rate, std::pow(10, level / 20));
  sound.insert(sound.begin(), static_cast<std::size_t>(lead_in * playing_rate), 0);
  sound.insert(sound.end(), static_cast<std::size_t>(longest_tail * playing_rate), 0);
  const std::string deaf = "cannot listen to " + input.title();
  const std::string dumb = "cannot play on " + Input{input.source, speaker}.title();

  Take take;
  std::unique_ptr<Capture> capture;
  const auto listen = [&] {
    const auto start = Clock::now();
    gst::Ptr<GstSample> sample;
    while (!(sample = capture->pull())) {
      if (Clock::now() - start > patience) {
        throw std::runtime_error("It gives no sound");
      }
    }
    append(take, sample.get());
  };
  with(deaf, [&] {
    capture = input.source == "alsa" ? open_alsa(input.device) : open_pulse(input.device, nullptr);
    listen();
    check_channels(take.format.channels);
  });
  Pipeline player;
  with(dumb, [&] { start_playing(player, input, speaker, sound); });
  for (double tail = shortest_tail; tail < longest_tail; tail += 0.5) {
    while (static_cast<double>(take.samples.size()) <
           (lead_in + seconds + tail) * take.format.rate * take.format.channels) {
      with(deaf, listen);
      with(dumb, [&] { player.poll({}, 0); });
    }
    if (has_settled(take)) {
      break;
    }
  }
  return take;
}

}  // namespace rt60::command

#include "capture.h"

#include <gst/audio/audio.h>

#include <stdexcept>

namespace rt60::command {
namespace {

using namespace std::chrono_literals;

constexpr auto longest_stall = 5s;  // A sleeping PulseAudio device can take 2 s to start.
constexpr auto check_period = 250ms;
constexpr gint64 buffer_microseconds = 2'000'000;  // A busy machine then loses nothing, and it adds no delay.
constexpr guint most_waiting_buffers = 500;

Device describe(GstDevice* device) {
  // The element that a device makes is the one place where every provider names it.
  const gst::Ptr<GstElement> element(GST_ELEMENT(gst_object_ref_sink(gst_device_create_element(device, nullptr))));
  return {text_of(element.get(), "device"), gst::take_string(gst_device_get_display_name(device))};
}

}  // namespace

std::vector<Device> list_devices(const std::string& source) {
  Pipeline().append((source + "src").c_str());  // Names the package if the plugin is missing.
  const std::unique_ptr<GstDeviceProvider, decltype(&gst_object_unref)> provider(
      gst_device_provider_factory_get_by_name((source + "deviceprovider").c_str()), gst_object_unref);
  if (!provider) {
    throw std::runtime_error("This GStreamer cannot list the inputs of " + source);
  }
  std::vector<Device> devices;
  GList* all = gst_device_provider_get_devices(provider.get());
  for (const GList* item = all; item != nullptr; item = item->next) {
    if (gst_device_has_classes(GST_DEVICE(item->data), "Audio/Source")) {
      devices.push_back(describe(GST_DEVICE(item->data)));
    }
  }
  g_list_free_full(all, gst_object_unref);
  return devices;
}

Capture::Capture(const Input& input, GstCaps* caps) : must_stay_(input.source == "pulse" && !input.device.empty()) {
  source_ = pipeline_.append((input.source + "src").c_str());
  g_object_set(source_, "buffer-time", buffer_microseconds, nullptr);
  if (!input.device.empty()) {
    g_object_set(source_, "device", input.device.c_str(), nullptr);
  }
  pipeline_.append("audioconvert");
  pipeline_.append("audioresample");
  sink_ = pipeline_.append("appsink");
  const gst::CapsPtr floats(gst_caps_from_string("audio/x-raw,layout=interleaved,format=" GST_AUDIO_NE(F32)));
  g_object_set(sink_, "caps", caps != nullptr ? caps : floats.get(), "sync", FALSE, "max-buffers", most_waiting_buffers,
               nullptr);
  pipeline_.play();
  last_audio_ = Clock::now();
}

gst::Ptr<GstSample> Capture::pull() {
  if (!pipeline_.poll({}, 0)) {
    throw std::runtime_error("The input has ended");
  }
  GstSample* raw = nullptr;
  g_signal_emit_by_name(sink_, "try-pull-sample", GstClockTime{50 * GST_MSECOND}, &raw);
  gst::Ptr<GstSample> sample(raw);
  if (sample) {
    last_audio_ = Clock::now();
    check_device();
  } else if (Clock::now() - last_audio_ > longest_stall) {
    throw std::runtime_error("The input gives no audio");
  }
  return sample;
}

// When a device is unplugged, PulseAudio moves its streams to another without a word. That may be in another room.
void Capture::check_device() {
  if (!must_stay_ || last_audio_ < next_check_) {
    return;
  }
  next_check_ = last_audio_ + check_period;
  const std::string device = text_of(source_, "current-device");
  if (first_device_.empty()) {
    first_device_ = device;
  } else if (device != first_device_) {
    throw std::runtime_error("The device has gone");
  }
}

}  // namespace rt60::command

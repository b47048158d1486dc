#include <gst/audio/audio.h>

#include <chrono>
#include <stdexcept>

#include "media/capture.h"
#include "media/pipeline.h"

namespace rt60::command {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds check_period(250);
constexpr gint64 buffer_microseconds = 2'000'000;  // A busy machine then loses nothing, and it adds no delay.
constexpr guint most_waiting_buffers = 500;

class PulseCapture final : public Capture {
 public:
  PulseCapture(const std::string& device, GstCaps* caps)
      : source_(pipeline_.append("pulsesrc")), must_stay_(!device.empty()) {
    g_object_set(source_, "buffer-time", buffer_microseconds, "device", must_stay_ ? device.c_str() : nullptr, nullptr);
    sink_ = pipeline_.append("appsink");
    const gst::CapsPtr floats(gst_caps_from_string("audio/x-raw,layout=interleaved,format=" GST_AUDIO_NE(F32)));
    g_object_set(sink_, "caps", caps != nullptr ? caps : floats.get(), "sync", FALSE, "max-buffers",
                 most_waiting_buffers, nullptr);
    pipeline_.play();
  }

  gst::Ptr<GstSample> pull() override {
    if (!pipeline_.poll({}, 0)) {
      throw std::runtime_error("The input has ended");
    }
    GstSample* raw = nullptr;
    g_signal_emit_by_name(sink_, "try-pull-sample", GstClockTime{50 * GST_MSECOND}, &raw);
    gst::Ptr<GstSample> sample(raw);
    if (sample && must_stay_ && Clock::now() >= next_check_) {
      check_device();
    }
    return sample;
  }

  [[nodiscard]] std::optional<std::string> default_device() const override {
    std::string name = text_of(source_, "current-device");
    return name.empty() ? std::nullopt : std::optional(std::move(name));
  }

 private:
  // When a device is unplugged, PulseAudio moves its streams to another without a word. That may be in another room.
  void check_device() {
    next_check_ = Clock::now() + check_period;
    const std::string device = text_of(source_, "current-device");
    if (first_device_.empty()) {
      first_device_ = device;
    } else if (device != first_device_) {
      throw std::runtime_error("The device has gone");
    }
  }

  Pipeline pipeline_;
  GstElement* source_;
  GstElement* sink_ = nullptr;
  bool must_stay_;
  std::string first_device_;
  Clock::time_point next_check_;
};

Device describe(GstDevice* device) {
  // The element that a device makes is what holds its name.
  const gst::Ptr<GstElement> element(GST_ELEMENT(gst_object_ref_sink(gst_device_create_element(device, nullptr))));
  return {text_of(element.get(), "device"), gst::take_string(gst_device_get_display_name(device))};
}

}  // namespace

std::unique_ptr<Capture> open_pulse(const std::string& device, GstCaps* caps) {
  return std::make_unique<PulseCapture>(device, caps);
}

std::vector<Device> list_pulse_devices() {
  Pipeline().append("pulsesrc");  // Names the package if the plugin is missing.
  const std::unique_ptr<GstDeviceProvider, decltype(&gst_object_unref)> provider(
      gst_device_provider_factory_get_by_name("pulsedeviceprovider"), gst_object_unref);
  std::vector<Device> devices;
  GList* all = provider ? gst_device_provider_get_devices(provider.get()) : nullptr;
  for (const GList* item = all; item != nullptr; item = item->next) {
    if (gst_device_has_classes(GST_DEVICE(item->data), "Audio/Source")) {
      devices.push_back(describe(GST_DEVICE(item->data)));
    }
  }
  g_list_free_full(all, gst_object_unref);
  return devices;
}

}  // namespace rt60::command

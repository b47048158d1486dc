#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "pipeline.h"

namespace rt60::command {

/// Where live sound comes from.
struct Input {
  std::string source = "pulse";  ///< Or "alsa".
  std::string device;            ///< Empty for the system's default.

  [[nodiscard]] std::string title() const { return source + ":" + (device.empty() ? "default" : device); }
};

struct Device {
  std::string name;  ///< For Input::device.
  std::string description;
};

/// Throws std::runtime_error if the source cannot be asked.
std::vector<Device> list_devices(const std::string& source);

/// One connection to an input. Throws std::runtime_error when it cannot be made, and once it is lost.
class Capture {
 public:
  /// The audio is interleaved F32. With `caps` it has that rate and those channels; with null, the input's.
  Capture(const Input& input, GstCaps* caps);

  /// The next few milliseconds of audio. Null if none came in a twentieth of a second.
  gst::Ptr<GstSample> pull();

 private:
  using Clock = std::chrono::steady_clock;

  void check_device();

  Pipeline pipeline_;
  GstElement* source_;
  GstElement* sink_;
  bool must_stay_;
  std::string first_device_;
  Clock::time_point last_audio_;
  Clock::time_point next_check_;
};

}  // namespace rt60::command

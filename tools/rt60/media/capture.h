#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/pointers.h"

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

/// One connection to an input.
class Capture {
 public:
  virtual ~Capture() = default;

  /// The next piece of audio, as interleaved F32. Null if none came in a twentieth of a second. Throws
  /// std::runtime_error once the connection is lost.
  virtual gst::Ptr<GstSample> pull() = 0;
  /// The name of the input that stands behind the default, where the sound system tells it.
  [[nodiscard]] virtual std::optional<std::string> default_device() const { return std::nullopt; }
};

/// With the `caps` of an earlier connection, the audio has them again; ALSA's never vary. All throw std::runtime_error.
std::unique_ptr<Capture> open_pulse(const std::string& device, GstCaps* caps);
std::unique_ptr<Capture> open_alsa(const std::string& device);

std::vector<Device> list_pulse_devices();
std::vector<Device> list_alsa_devices();

}  // namespace rt60::command

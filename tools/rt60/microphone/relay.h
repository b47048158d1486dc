#pragma once

#include <cstdio>
#include <memory>
#include <string>

#include "dereverb/dereverberator.h"
#include "microphone/sound_server.h"

namespace rt60::command {

inline constexpr int microphone_rate = 48000;

/// Records a source of PulseAudio's in mono, dereverberates it, and writes it to the file of a pipe source.
///
/// PulseAudio can load LADSPA only into a sink. The way from there to an input takes a loopback and a null sink, whose
/// clock drifts from the microphone's and whose rewinds restart the plugin. A pipe source has no clock of its own.
class Relay {
 public:
  /// Throws std::runtime_error if the pipe cannot be opened.
  Relay(SoundServer& server, std::string device, const std::string& pipe, const dereverb::Settings& settings);
  ~Relay() { stop(); }
  Relay(const Relay&) = delete;
  Relay& operator=(const Relay&) = delete;

  /// Starts to record, unless it does so already. The server's wait_for_change() then moves the sound.
  void start();
  /// Closes the device, and drops what is on its way, which the next listener must not hear.
  void stop();

 private:
  void pass_on();

  SoundServer& server_;
  std::string device_;
  dereverb::Dereverberator dereverberator_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> pipe_;
  pa_stream* stream_ = nullptr;
};

}  // namespace rt60::command

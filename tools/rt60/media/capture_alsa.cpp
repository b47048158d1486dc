// Straight from ALSA, because alsasrc spins for ever, and cannot be stopped, once a sound server behind it has gone.

#include <alsa/asoundlib.h>
#include <gst/audio/audio.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "media/capture.h"

namespace rt60::command {
namespace {

constexpr int rate = 48000;
constexpr int channels = 2;
constexpr unsigned buffer_microseconds = 800'000;  // Audio comes in quarters of this.
constexpr std::size_t most_frames = rate / 20;

void check(long code) {
  if (code < 0) {
    throw std::runtime_error(snd_strerror(static_cast<int>(code)));
  }
}

void say_nothing(const char* /*file*/, int /*line*/, const char* /*function*/, int /*code*/, const char* /*format*/,
                 ...) {}

/// Or else ALSA would print a line of its own at each attempt to reconnect.
void silence_alsa() { snd_lib_error_set_handler(say_nothing); }

class AlsaCapture final : public Capture {
 public:
  explicit AlsaCapture(const std::string& device) {
    // A bare sound card takes only its own formats, and `plug` converts.
    if (open(device) < 0) {
      check(open("plug:{SLAVE=\"" + device + "\"}"));
    }
    check(snd_pcm_start(pcm_.get()));
    GstAudioInfo info;
    gst_audio_info_set_format(&info, GST_AUDIO_FORMAT_F32, rate, channels, nullptr);
    caps_.reset(gst_audio_info_to_caps(&info));
  }

  gst::Ptr<GstSample> pull() override {
    const snd_pcm_sframes_t frames = snd_pcm_readi(pcm_.get(), samples_.data(), most_frames);
    if (frames == 0 || frames == -EAGAIN || frames == -EINTR) {
      snd_pcm_wait(pcm_.get(), 50);
      return nullptr;
    }
    if (frames == -EPIPE || frames == -ESTRPIPE) {  // An overrun, or the machine slept.
      check(snd_pcm_prepare(pcm_.get()));
      check(snd_pcm_start(pcm_.get()));
      after_gap_ = true;
      return nullptr;
    }
    check(frames);
    const gst::BufferPtr buffer(gst_buffer_new_memdup(samples_.data(), frames * channels * sizeof(float)));
    if (std::exchange(after_gap_, false)) {
      GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    }
    return gst::Ptr<GstSample>(gst_sample_new(buffer.get(), caps_.get(), nullptr, nullptr));
  }

 private:
  /// Throws if there is no such device. Returns ALSA's error if it does not take our format.
  int open(const std::string& name) {
    pcm_.reset();
    snd_pcm_t* pcm = nullptr;
    check(snd_pcm_open(&pcm, name.c_str(), SND_PCM_STREAM_CAPTURE, SND_PCM_NONBLOCK));
    pcm_.reset(pcm);
    return snd_pcm_set_params(pcm, SND_PCM_FORMAT_FLOAT, SND_PCM_ACCESS_RW_INTERLEAVED, channels, rate, 1,
                              buffer_microseconds);
  }

  std::unique_ptr<snd_pcm_t, decltype(&snd_pcm_close)> pcm_{nullptr, snd_pcm_close};
  gst::CapsPtr caps_;
  std::array<float, most_frames * channels> samples_{};
  bool after_gap_ = false;
};

std::string hint_of(const void* hint, const char* name) {
  const std::unique_ptr<char, decltype(&free)> text(snd_device_name_get_hint(hint, name), free);
  std::string line = text ? text.get() : "";
  std::ranges::replace(line, '\n', ' ');
  return line;
}

}  // namespace

std::unique_ptr<Capture> open_alsa(const std::string& device) {
  silence_alsa();
  return std::make_unique<AlsaCapture>(device.empty() ? "default" : device);
}

std::vector<Device> list_alsa_devices() {
  silence_alsa();
  void** hints = nullptr;
  check(snd_device_name_hint(-1, "pcm", &hints));
  std::vector<Device> devices;
  for (void** hint = hints; *hint != nullptr; ++hint) {
    if (hint_of(*hint, "IOID") != "Output") {
      devices.push_back({hint_of(*hint, "NAME"), hint_of(*hint, "DESC")});
    }
  }
  snd_device_name_free_hint(hints);
  return devices;
}

}  // namespace rt60::command

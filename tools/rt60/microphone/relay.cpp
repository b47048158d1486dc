#include "microphone/relay.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <cstring>
#include <stdexcept>

namespace rt60::command {
namespace {

constexpr pa_sample_spec mono_floats{PA_SAMPLE_FLOAT32NE, microphone_rate, 1};
constexpr std::uint32_t fragment_bytes = microphone_rate / 100 * sizeof(float);
constexpr int pipe_bytes = 1 << 20;  // Five seconds, so that what piles up on a busy machine is late and not lost.

// A pipe takes this much whole or not at all, so no sample is ever cut in two.
using Block = std::array<float, PIPE_BUF / sizeof(float)>;

}  // namespace

Relay::Relay(SoundServer& server, std::string device, const std::string& pipe, const dereverb::Settings& settings)
    : server_(server),
      device_(std::move(device)),
      dereverberator_({.rate = microphone_rate}, settings),
      pipe_(std::fopen(pipe.c_str(), "r+e"), std::fclose) {
  if (!pipe_) {
    throw std::runtime_error("cannot open PulseAudio's pipe " + pipe + ": " + std::strerror(errno) +
                             "; the server must run on this machine, as this user");
  }
  fcntl(fileno(pipe_.get()), F_SETFL, O_NONBLOCK);
  fcntl(fileno(pipe_.get()), F_SETPIPE_SZ, pipe_bytes);
}

void Relay::start() {
  if (stream_ != nullptr && PA_STREAM_IS_GOOD(pa_stream_get_state(stream_))) {
    return;
  }
  stop();
  constexpr std::uint32_t any = UINT32_MAX;
  constexpr pa_buffer_attr buffering{any, any, any, any, fragment_bytes};
  // Moved with the default input, the stream could come to record our own output.
  const auto flags = pa_stream_flags_t(PA_STREAM_ADJUST_LATENCY | PA_STREAM_DONT_MOVE);
  stream_ = pa_stream_new(server_.context(), "Dry microphone", &mono_floats, nullptr);
  if (stream_ == nullptr || pa_stream_connect_record(stream_, device_.c_str(), &buffering, flags) < 0) {
    throw std::runtime_error("cannot record " + device_ + ": " + pa_strerror(pa_context_errno(server_.context())));
  }
  const auto readable = [](pa_stream*, std::size_t, void* self) { static_cast<Relay*>(self)->pass_on(); };
  pa_stream_set_read_callback(stream_, readable, this);
}

void Relay::stop() {
  if (stream_ == nullptr) {
    return;
  }
  pa_stream_set_read_callback(stream_, nullptr, nullptr);
  pa_stream_disconnect(stream_);
  pa_stream_unref(stream_);
  stream_ = nullptr;
  dereverberator_.reset();
  for (Block stale{}; read(fileno(pipe_.get()), stale.data(), sizeof stale) > 0;) {
  }
}

void Relay::pass_on() {
  const void* data = nullptr;
  for (std::size_t bytes = 0; pa_stream_peek(stream_, &data, &bytes) == 0 && bytes > 0; pa_stream_drop(stream_)) {
    // Null data is a hole in the recording.
    const std::span in(static_cast<const float*>(data), data != nullptr ? bytes / sizeof(float) : 0);
    Block out{};
    for (std::size_t done = 0; done < in.size(); done += out.size()) {
      const std::size_t count = std::min(out.size(), in.size() - done);
      dereverberator_.process(in.subspan(done, count), {out.data(), count});
      // The pipe is full only when nobody listens.
      [[maybe_unused]] const auto written = write(fileno(pipe_.get()), out.data(), count * sizeof(float));
    }
  }
}

}  // namespace rt60::command

#include "sweep/response_player.h"

#include <algorithm>
#include <utility>

namespace rt60::sweep {
namespace {

constexpr double latency_seconds = longest_response + 1;
constexpr int pauses_a_second = 4;  // A quarter of a second of silence parts a response from one that it cuts short.

}  // namespace

ResponsePlayer::ResponsePlayer(const Format& format)
    : Processor(format, format), recorder_(format, [this](Deconvolved result) {
        const bool interrupts = played_ > 0 && played_ < response_.size();
        start_ =
            std::max<std::uint64_t>(position_ + (interrupts ? input_format().rate / pauses_a_second : 0), latency());
        sweep_ = result.sweep;
        response_ = std::move(result.response);
        played_ = 0;
      }) {}

std::size_t ResponsePlayer::latency() const { return static_cast<std::size_t>(latency_seconds * input_format().rate); }

void ResponsePlayer::on_process(std::span<const float> in, std::span<float> out) {
  const std::size_t channels = input_format().channels;
  std::ranges::fill(out, 0.0F);
  while (!in.empty()) {
    const std::size_t frames = std::min(in.size() / channels, recorder_.wanted());
    const std::size_t waiting = std::min<std::uint64_t>(std::max(start_, position_) - position_, frames);
    const std::size_t count = std::min((frames - waiting) * channels, response_.size() - played_);
    std::ranges::copy(std::span(response_).subspan(played_, count), out.subspan(waiting * channels).begin());
    played_ += count;
    position_ += frames;
    recorder_.add(in.first(frames * channels));
    in = in.subspan(frames * channels);
    out = out.subspan(frames * channels);
  }
}

void ResponsePlayer::reset() {
  recorder_.reset();
  response_.clear();
  played_ = position_ = start_ = 0;
}

}  // namespace rt60::sweep

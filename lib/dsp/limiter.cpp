#include "dsp/limiter.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace rt60 {
namespace {

constexpr int blocks_a_second = 200;
constexpr float recovery = 0.08F;  // Of what is missing, in each block: a time constant of 60 ms.

}  // namespace

Limiter::Limiter(int rate, std::vector<float> gains, float ceiling)
    : gains_(std::move(gains)), ceiling_(ceiling), block_(gains_.size() * std::max(1, rate / blocks_a_second)) {}

std::span<const float> Limiter::process(std::span<const float> samples) {
  held_.insert(held_.end(), samples.begin(), samples.end());
  return release((std::max<std::size_t>(held_.size() / block_, 1) - 1) * block_);
}

std::span<const float> Limiter::finish() { return release(held_.size()); }

/// The highest reduction that keeps a block under the ceiling.
float Limiter::room_in(std::size_t from) const {
  float peak = ceiling_;
  for (std::size_t frame = from; frame < std::min(from + block_, held_.size()); frame += gains_.size()) {
    for (std::size_t channel = 0; channel < gains_.size(); ++channel) {
      peak = std::max(peak, gains_[channel] * std::abs(held_[frame + channel]));
    }
  }
  return ceiling_ / peak;
}

// Both ends of each block's line are low enough for that block, and so is all between them.
std::span<const float> Limiter::release(std::size_t size) {
  ready_.resize(size);
  float room = room_in(0);
  for (std::size_t from = 0; from < size; from += block_) {
    const float start = std::min(reduction_, room);
    const float next_room = room_in(from + block_);
    reduction_ = std::min({room, next_room, start + recovery * (1 - start)});
    const float slope = (reduction_ - start) / static_cast<float>(block_);
    for (std::size_t frame = from; frame < std::min(from + block_, size); frame += gains_.size()) {
      const float reduction = start + slope * static_cast<float>(frame - from);
      for (std::size_t channel = 0; channel < gains_.size(); ++channel) {
        ready_[frame + channel] = held_[frame + channel] * (gains_[channel] > 0 ? gains_[channel] * reduction : 1);
      }
    }
    room = next_room;
  }
  held_.erase(held_.begin(), held_.begin() + static_cast<std::ptrdiff_t>(size));
  return ready_;
}

}  // namespace rt60

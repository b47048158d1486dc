#include "schroeder/offsets.h"

#include <algorithm>

namespace rt60::schroeder {
namespace {

constexpr double least_share = 0.8;  // Of the energy. The mean of a response that has already begun has far less.
constexpr std::size_t openings_per_check = 100;

}  // namespace

void Offsets::Channel::add(double sample) {
  sum += sample;
  squares += sample * sample;
  ++count;
}

float Offsets::Channel::constant() const {
  const double mean = sum / static_cast<double>(count);
  return sum * mean > least_share * squares ? static_cast<float>(mean) : 0;
}

// With the offset still in them, the samples would have at least its energy.
bool Offsets::Channel::is_stale() const { return 4 * squares < static_cast<double>(count) * offset * offset; }

Offsets::Offsets(std::size_t channels, std::size_t frames)
    : channels_(channels), opening_(channels * frames), result_(channels * frames) {}

std::span<const float> Offsets::hold(std::span<const float> samples) {
  const std::size_t count = std::min(samples.size(), opening_.size() - held_);
  for (const float sample : samples.first(count)) {
    channels_[held_ % channels_.size()].add(sample);
    opening_[held_++] = sample;
  }
  if (known()) {
    for (Channel& channel : channels_) {
      channel = {channel.constant()};
    }
  }
  return samples.subspan(count);
}

std::span<const float> Offsets::remove(std::span<const float> samples) {
  const std::size_t width = channels_.size();
  const std::size_t frames_per_check = openings_per_check * opening_.size() / width;
  for (std::size_t index = 0; index < width; ++index) {
    Channel& channel = channels_[index];
    for (std::size_t at = index; at < samples.size(); at += width) {
      result_[at] = samples[at] - channel.offset;
      channel.add(samples[at]);
      if (channel.count == frames_per_check) {
        channel = {channel.is_stale() ? channel.constant() : channel.offset};
      }
    }
  }
  return std::span(result_).first(samples.size());
}

void Offsets::reset() {
  held_ = 0;
  std::ranges::fill(channels_, Channel{});
}

}  // namespace rt60::schroeder

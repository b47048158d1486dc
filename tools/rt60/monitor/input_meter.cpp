#include "monitor/input_meter.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace rt60::command {
namespace {

constexpr double block_seconds = 0.1;
constexpr std::size_t most_blocks = 600;
constexpr double clipping_peak = 0.99;
constexpr double clipping_seconds = 2;
constexpr double faint_peak = 0.00316;  // -50 dB. A decay from there soon reaches the floor of 16 bits.
constexpr double faint_seconds = 3;
// Talk keeps crossing a line 8 dB under its loudest. An empty room does not, and a fan that starts does so once.
constexpr double lively_depth = 0.16;
constexpr int lively_crossings = 4;

}  // namespace

void InputMeter::add(std::span<const float> samples, double seconds) {
  if (blocks_.empty() || blocks_.front().seconds >= block_seconds) {
    blocks_.emplace_front();
    blocks_.resize(std::min(blocks_.size(), most_blocks));
  }
  Block& block = blocks_.front();
  double sum = 0;
  for (const double sample : samples) {
    if (std::isfinite(sample)) {
      sum += sample * sample;
      block.peak = std::max(block.peak, std::abs(sample));
    }
  }
  block.energy += samples.empty() ? 0 : seconds * sum / static_cast<double>(samples.size());
  block.seconds += seconds;
  loud_enough_ = loud_enough_ || block.peak >= faint_peak;
}

bool InputMeter::is_lively(double seconds) const {
  std::vector<double> powers;
  for (auto block = blocks_.begin(); block != blocks_.end() && seconds > 0; seconds -= (block++)->seconds) {
    if (block->energy > 0) {
      powers.push_back(block->energy / block->seconds);
    }
  }
  int crossings = 0;
  const double line = powers.empty() ? 0 : lively_depth * std::ranges::max(powers);
  for (std::size_t index = 1; index < powers.size(); ++index) {
    crossings += (powers[index] > line) != (powers[index - 1] > line) ? 1 : 0;
  }
  return seconds <= 0 && crossings >= lively_crossings;
}

InputMeter::Block InputMeter::last(double seconds) const {
  Block total;
  for (auto block = blocks_.begin(); block != blocks_.end() && total.seconds < seconds; ++block) {
    total = {total.seconds + block->seconds, total.energy + block->energy, std::max(total.peak, block->peak)};
  }
  return total;
}

InputLevel InputMeter::read(double seconds) const {
  const Block recent = last(seconds);
  const bool clipping = last(std::max(seconds, clipping_seconds)).peak >= clipping_peak;
  const bool faint = !loud_enough_ && is_lively(faint_seconds);
  return {.state = clipping ? InputState::clipping : (faint ? InputState::faint : InputState::ok),
          .level = 10 * std::log10(recent.seconds > 0 ? recent.energy / recent.seconds : 0),
          .peak = 20 * std::log10(recent.peak)};
}

}  // namespace rt60::command

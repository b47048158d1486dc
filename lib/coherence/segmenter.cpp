#include "coherence/segmenter.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace rt60::coherence {
namespace {

constexpr std::size_t rise_frames = 20;  // For 80 ms, a further rise is an early reflection or the same attack.
constexpr double sudden_ratio = 8;       // Over the frames just before. A decay's own scatter stays well below.

}  // namespace

Segmenter::Segmenter(double threshold) : ratio_(std::pow(10, threshold / 10)) {}

bool Segmenter::is_onset(const BinauralFrame& frame) {
  const double energy = frame.energies[broadband];
  if (count_ < lead_frames || (!current_.frames.empty() && current_.frames.size() < lead_frames + rise_frames)) {
    return false;
  }
  // An attack may straddle two frames, so the last one is left out.
  const double last = recent_[(count_ - 1) % lead_frames].energies[broadband];
  const double before = (mean_energy(recent_, broadband) * lead_frames - last) / (lead_frames - 1);
  const double floor = floor_.energies()[broadband];
  // The end of a decay wavers as it crosses the threshold, so it must first have come well below that.
  at_rest_ = current_.frames.empty() && (at_rest_ || before < std::sqrt(ratio_) * floor);
  return energy > ratio_ * floor && (at_rest_ || energy > sudden_ratio * before);
}

bool Segmenter::has_died_away() const {
  if (current_.frames.size() < lead_frames + smoothing_frames) {
    return false;
  }
  const auto last = std::span(current_.frames).last(smoothing_frames);
  const auto quiet = [&](std::size_t band) {
    return mean_energy(last, band) <= std::max(2.0 * floor_.energies()[band], deepest_floor * peak_);
  };
  return quiet(broadband) && std::ranges::all_of(octaves, quiet);
}

bool Segmenter::add(const BinauralFrame& frame, double time) {
  bool ended = false;
  if (is_onset(frame)) {
    if (!current_.frames.empty()) {
      current_.frames.pop_back();  // It may hold the start of the new attack.
    }
    ended = close();
    open(time);
  }
  if (!current_.frames.empty()) {
    current_.frames.push_back(frame);
    peak_ = std::max<double>(peak_, frame.energies[broadband]);
    if (current_.frames.size() == most_frames || has_died_away()) {
      ended = close();
    }
  }
  floor_.add(frame);
  recent_[count_++ % lead_frames] = frame;
  return ended;
}

void Segmenter::open(double time) {
  current_.time = time;
  for (std::size_t age = 0; age < lead_frames; ++age) {
    current_.frames.push_back(recent_[(count_ + age) % lead_frames]);
  }
  peak_ = 0;
  at_rest_ = false;
}

bool Segmenter::close() {
  if (current_.frames.empty()) {
    return false;
  }
  current_.floor = floor_.energies();
  std::swap(current_, finished_);
  current_.frames.clear();
  return true;
}

bool Segmenter::interrupt() {
  count_ = 0;
  at_rest_ = false;
  return close();
}

void Segmenter::reset() {
  interrupt();
  floor_ = {};
}

}  // namespace rt60::coherence

#include "ml/decay_selector.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "core/simd.h"
#include "ml/likelihood.h"

namespace rt60::ml {
namespace {

float from_db(double db) { return static_cast<float>(std::pow(10, db / 10)); }
double to_db(double ratio) { return 10 * std::log10(ratio); }

// These were tuned on speech in the corpus's train rooms and in simulated ones. None is critical.
const float turn = from_db(3.5);           // A fall this far below the peak starts a stretch; such a rise ends it.
const float floor_bias = from_db(1.5);     // The lowest level of noise lies below its mean.
const float floor_margin = from_db(4);     // A fit stops this far above the lowest level,
const float trough_margin = from_db(1.5);  // and this far above its own trough, where the next sound creeps in.
constexpr double deepest = 45;             // dB. T30 knows nothing of what lies far below -35 dB.
constexpr double lead_in = 9;  // dB left out at the start: the source is still sounding, or the direct sound going,
constexpr double lead_in_share = 0.45;      // but no more than this much of a shallow decay,
constexpr std::size_t lead_in_frames = 10;  // and never less than 50 ms.
constexpr std::size_t stall_frames = 24;    // A level that finds no new low for 120 ms has stopped falling.
constexpr std::size_t floor_frames = 24;    // The floor is the lowest mean over 120 ms.
constexpr std::size_t floor_step = 12;
const float floor_reach = from_db(5);  // A level this near the lowest rests on it,
constexpr double resting_share = 0.2;  // as speech does on noise for this share of the time.
constexpr std::size_t fewest_frames = 5;

constexpr std::size_t longest = 6 * DecaySelector::frame_rate;
constexpr std::size_t most_smoothing = 60;
constexpr std::size_t capacity = longest + 4 * most_smoothing + DecaySelector::frame_rate;
constexpr float unknown = std::numeric_limits<float>::infinity();

RT60_VECTOR_CLONES float mean_of_last(const std::vector<float>& values, std::size_t count) noexcept {
  // Summed afresh: a running sum would lose quiet sound in the rounding of loud sound.
  const float* first = &values[values.size() - count];
  Lanes parts{};
  std::size_t at = 0;
  for (; at + lanes < count; at += lanes) {  // Not the newest: a wide load would wait for its store.
    parts += load(first + at);
  }
  float total = sum(parts);
  for (; at < count; ++at) {
    total += first[at];
  }
  return total / static_cast<float>(count);
}

double bend_of(std::span<const float> energies, double noise, const Exponential& whole) {
  constexpr double most = 1.5;
  const std::size_t half = energies.size() / 2;
  if (half < 3) {
    return 0;
  }
  const auto rate_of = [&](std::size_t first, std::size_t count) {
    const Exponential guess{whole.log_start - whole.rate * static_cast<double>(first), whole.rate};
    const std::optional<Exponential> part = fit_over_noise(energies.subspan(first, count), noise, guess);
    return std::max(part ? part->rate : 0, whole.rate / 5);
  };
  return std::clamp(std::log(rate_of(half, energies.size() - half) / rate_of(0, half)), -most, most);
}

}  // namespace

DecaySelector::DecaySelector(const AnalysisBand& band)
    // 65 ms for a band 500 Hz wide. Narrower bands flutter more, and are smoothed for longer.
    : smoothing_(std::clamp<std::size_t>(std::lround(13 * std::pow(band.width / 500, -0.35)), 6, most_smoothing)),
      // Steady noise flutters by 4.34 dB / sqrt(bandwidth * time), and seldom by seven times that.
      least_depth_(std::max(8.0, 7 * 4.34 / std::sqrt(band.width * static_cast<double>(smoothing_) / frame_rate))),
      // A click or a cut rings in the band's own filter for about 6 / width seconds.
      shortest_rt60_(std::max(0.03, 10 / band.width)) {
  energies_.reserve(capacity);
  levels_.reserve(capacity);
  reset();
}

void DecaySelector::interrupt() {
  energies_.clear();
  levels_.clear();
  peak_ = trough_ = 0;
  falling_ = false;
}

void DecaySelector::reset() {
  interrupt();
  minima_.fill(unknown);
  floor_position_ = 0;
}

std::optional<Decay> DecaySelector::finish() {
  const std::optional<Decay> decay = falling_ ? fit() : std::nullopt;
  interrupt();
  return decay;
}

// Sound rests on true noise, often. A low that it only touches is the trough of a long room's reverberation, and the
// noise lies further down.
float DecaySelector::noise_floor() const {
  const float lowest = *std::ranges::min_element(minima_);
  const auto known = std::ranges::count_if(minima_, [](float level) { return level < unknown; });
  const auto near = std::ranges::count_if(minima_, [lowest](float level) { return level < lowest * floor_reach; });
  const double share = (static_cast<double>(near) + 0.5) / (static_cast<double>(known) + 2);
  return lowest * from_db(std::min(0.5, 2 * std::log2(share / resting_share)));
}

void DecaySelector::track_floor() {
  float& minimum = minima_[floor_position_ / floor_step];
  if (floor_position_ % floor_step == 0) {
    minimum = unknown;
  }
  if (energies_.size() >= floor_frames) {
    minimum = std::min(minimum, mean_of_last(energies_, floor_frames));
  }
  floor_position_ = floor_position_ + 1 < minima_.size() * floor_step ? floor_position_ + 1 : 0;
}

void DecaySelector::make_room() {
  const std::size_t spent = peak_ - most_smoothing;  // The peak is never more than `longest` frames back.
  energies_.erase(energies_.begin(), energies_.begin() + static_cast<std::ptrdiff_t>(spent));
  levels_.erase(levels_.begin(), levels_.begin() + static_cast<std::ptrdiff_t>(spent));
  peak_ -= spent;
  trough_ -= spent;
}

std::optional<Decay> DecaySelector::step(float energy) {
  if (energy == 0) {
    return finish();
  }
  if (energies_.size() == capacity) {
    make_room();
  }
  const std::size_t now = energies_.size();
  energies_.push_back(energy);
  const float level = energies_.size() >= smoothing_ ? mean_of_last(energies_, smoothing_) : 0;
  levels_.push_back(level);
  track_floor();

  if (level < levels_[trough_]) {
    trough_ = now;
  }
  if (!falling_) {
    // A peak over a second old is only the chance high of a steady sound.
    if (level >= levels_[peak_] || now - peak_ > frame_rate) {
      peak_ = trough_ = now;
    }
    falling_ = level * turn < levels_[peak_];
    return std::nullopt;
  }
  if (level <= levels_[trough_] * turn && now - trough_ <= stall_frames && now - peak_ < longest) {
    return std::nullopt;
  }
  const std::optional<Decay> decay = fit();
  peak_ = trough_ = now;
  falling_ = false;
  return decay;
}

std::optional<Decay> DecaySelector::fit() const {
  const float floor = noise_floor();
  const float top = levels_[peak_];
  const float bottom = std::max({floor * floor_margin, levels_[trough_] * trough_margin, top * from_db(-deepest)});
  std::size_t end = peak_;
  while (end < trough_ && levels_[end] > bottom) {
    ++end;
  }
  const double depth = to_db(top / levels_[end]);
  if (!(depth > least_depth_)) {
    return std::nullopt;
  }
  // The last frame before the lead-in is over, so that a wavering source is left out whole.
  const float entry = top * from_db(-std::min(lead_in, lead_in_share * depth));
  std::size_t start = end;
  while (levels_[start] < entry) {
    --start;
  }
  start = std::max(start, peak_ + lead_in_frames);
  if (start + fewest_frames > end || levels_[start] <= levels_[end] * from_db(1)) {
    return std::nullopt;
  }

  // A level trails its frames by half the smoothing.
  const auto energies = std::span(energies_).subspan(start - smoothing_ / 2, end - start);
  const double noise = floor * floor_bias;
  const Exponential guess{std::log(levels_[start]),
                          std::log(levels_[start] / levels_[end]) / static_cast<double>(end - start)};
  const std::optional<Exponential> whole = fit_over_noise(energies, noise, guess);
  if (!whole || reciprocal_decay(whole->rate, frame_rate) < shortest_rt60_) {
    return std::nullopt;
  }
  return Decay{reciprocal_decay(whole->rate, frame_rate), std::min(depth, deepest), bend_of(energies, noise, *whole)};
}

}  // namespace rt60::ml

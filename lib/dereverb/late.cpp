#include "dereverb/late.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace rt60::dereverb {
namespace {

// The first 48 ms of a room help speech, and are left alone.
constexpr std::size_t early_frames = 3;
constexpr double first_band_edge = 354;  // Hz. Narrower bands would fluctuate too much.
constexpr double lowest_ratio = -36;     // dB.
constexpr double highest_ratio = 0;

// These were tuned on the training rooms.
constexpr float min_tail_over_noise = 10;
constexpr double pause_quantile = 0.15;
constexpr double quantile_offset = 4;  // dB. A low quantile of a fluctuating tail lies under its mean.
constexpr double band_trust = 0.5;     // How far a band's level may follow its own evidence.
constexpr double share_allowance = 1.5;
constexpr double dry_quantile = 0.07;
constexpr double dry_ratio = -25;  // dB. Sound that often falls this far under the tail has no room in it.
constexpr double wet_ratio = -20;
constexpr double enough_frames = 40;
constexpr double remembered_frames = 600;  // Of sound: 10 s.

Histogram no_ratios() { return {lowest_ratio - 0.5, highest_ratio + 0.5, 37, Histogram::Scale::linear}; }

/// Old counts fade only as new ones come, so a pause forgets nothing.
void add_fading(Histogram& ratios, double ratio, double remembered) {
  ratios.merge(ratios, -1 / remembered);
  ratios.add(ratio);
}

double ramp(double value, double from, double to) { return std::clamp((value - from) / (to - from), 0.0, 1.0); }

}  // namespace

LateReverberation::LateReverberation(const Grid& grid)
    : grid_(grid),
      all_ratios_(no_ratios()),
      decay_(grid.bins),
      early_(early_frames * grid.bins),
      tail_(grid.bins),
      late_(grid.bins) {
  double edge = first_band_edge;
  for (std::size_t first = 0; first < grid.bins; edge *= 2) {
    const std::size_t end = std::min(grid.bins, static_cast<std::size_t>(std::lround(edge / grid.spacing())));
    bands_.push_back({first, end, no_ratios()});
    first = end;
  }
}

void LateReverberation::set_room(const std::optional<Room>& room) {
  known_ = room.has_value();
  if (!room) {
    return reset();
  }
  for (std::size_t bin = 0; bin < grid_.bins; ++bin) {
    const double rt60 = room->rt60_at(static_cast<double>(bin) * grid_.spacing());
    decay_[bin] = static_cast<float>(std::exp(-6 * std::numbers::ln10 * grid_.hop / rt60));
  }
  // Even with no direct sound, the late share is only what is left of the decay once the early frames have passed.
  for (Band& band : bands_) {
    band.max_share = std::min(1.0, share_allowance * std::pow(decay_[(band.first + band.end) / 2], early_frames));
  }
}

void LateReverberation::reset() {
  for (auto* values : {&early_, &tail_, &late_}) {
    std::ranges::fill(*values, 0.0F);
  }
}

void LateReverberation::update(std::span<const float> power, std::span<const float> noise) {
  if (!known_) {
    return;
  }
  follow_tail(power, noise);
  for (Band& band : bands_) {
    measure(band, power, noise);
  }
  const double overall_db = all_ratios_.quantile(pause_quantile).value_or(lowest_ratio);
  const double presence = ramp(all_ratios_.quantile(dry_quantile).value_or(lowest_ratio), dry_ratio, wet_ratio) *
                          ramp(all_ratios_.total(), 0, enough_frames);
  for (const Band& band : bands_) {
    const float late_share = share(band, overall_db, presence);
    for (std::size_t bin = band.first; bin < band.end; ++bin) {
      late_[bin] = late_share * tail_[bin];
    }
  }
}

void LateReverberation::follow_tail(std::span<const float> power, std::span<const float> noise) {
  float* oldest = &early_[frames_++ % early_frames * grid_.bins];
  for (std::size_t bin = 0; bin < grid_.bins; ++bin) {
    tail_[bin] = std::max(0.0F, decay_[bin] * tail_[bin] + (1 - decay_[bin]) * oldest[bin]);
    oldest[bin] = power[bin] - noise[bin];
  }
}

void LateReverberation::measure(Band& band, std::span<const float> power, std::span<const float> noise) {
  const auto total = [&](std::span<const float> values) {
    return std::reduce(values.data() + band.first, values.data() + band.end, 0.0F);
  };
  const float tail = total(tail_);
  const float background = total(noise);
  if (tail <= min_tail_over_noise * background) {
    return;
  }
  // What has sunk well under the noise cannot be measured.
  const float heard = std::max(total(power) - background, 0.3F * background);
  const double ratio = std::clamp<double>(10 * std::log10(heard / tail), lowest_ratio, highest_ratio);
  // A click that never sounded in the room would otherwise leave a tail that outlasts the evidence for the room.
  if (ratio == lowest_ratio) {
    const auto kept = static_cast<float>(heard / tail * std::pow(10, -lowest_ratio / 10));
    for (std::size_t bin = band.first; bin < band.end; ++bin) {
      tail_[bin] *= kept;
    }
  }
  add_fading(band.ratios, ratio, remembered_frames);
  add_fading(all_ratios_, ratio, 5 * remembered_frames);
}

float LateReverberation::share(const Band& band, double overall_db, double presence) const {
  const double trust = band_trust * ramp(band.ratios.total(), 0, enough_frames);
  const double db = std::lerp(overall_db, band.ratios.quantile(pause_quantile).value_or(overall_db), trust);
  return static_cast<float>(presence * std::min(band.max_share, std::pow(10, (db + quantile_offset) / 10)));
}

}  // namespace rt60::dereverb

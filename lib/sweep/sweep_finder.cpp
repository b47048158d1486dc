#include "sweep/sweep_finder.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "sweep/consensus.h"

namespace rt60::sweep {
namespace {

constexpr std::array decibels_a_second{2.5, 10.0, 40.0};
constexpr float rise_ratio = 4;
constexpr float lead_ratio = 8;
constexpr std::size_t least_votes = 9;
constexpr double least_scale = 0.07;  // From 20 Hz to 20 kHz in half a second,
constexpr double most_scale = 10;     // or in over a minute.
constexpr double band_width = std::numbers::ln2 / 4;

// A vowel and the consonant after it can light the bands in order too, but only quickly, and not so many.
std::size_t votes_needed(double scale) {
  if (scale < 0.4) {
    return scale < 0.22 ? 14 : 12;
  }
  return scale < 1 ? 10 : least_votes;
}

// The next band shares the window's main lobe, and the fourth holds the second harmonic.
bool leads(const QuarterOctaves::Powers& powers, std::size_t band) {
  const std::size_t last = powers.size() - 1;
  return band + 2 > last || powers[band] > lead_ratio * std::min(powers[band + 2], powers[std::min(band + 3, last)]);
}

}  // namespace

SweepFinder::SweepFinder(double step) : step_(step) {
  for (std::size_t index = 0; index < memories_.size(); ++index) {
    memories_[index].fading = static_cast<float>(std::pow(10, -decibels_a_second[index] * step / 10));
  }
}

std::optional<SweepFinder::Sighting> SweepFinder::add(const QuarterOctaves::Powers& powers) {
  const double now = static_cast<double>(steps_++) * step_;
  std::optional<Sighting> best;
  for (Memory& memory : memories_) {
    std::size_t top = 0;
    for (std::size_t band = 0; band < powers.size(); ++band) {
      Rise& rise = memory.rises[band];
      rise.power *= memory.fading;
      if (powers[band] > rise_ratio * rise.power) {
        rise = {powers[band], leads(powers, band), now};
        top = rise.leads ? band : top;
      }
    }
    if (top + 1 < least_votes) {
      continue;
    }
    if (const auto sighting = sight(memory, top); sighting && (!best || sighting->votes > best->votes)) {
      best = sighting;
    }
  }
  return best;
}

std::optional<SweepFinder::Sighting> SweepFinder::sight(const Memory& memory, std::size_t top) {
  std::array<Passage, QuarterOctaves::count> passages;
  std::size_t count = 0;
  std::size_t in_order = 1;
  const double lowest = std::log(QuarterOctaves::lower_edge(0) / Trajectory::reference);
  for (std::size_t band = 0; band <= top; ++band) {
    if (const Rise& rise = memory.rises[band]; rise.leads) {
      in_order += count > 0 && rise.time > passages[count - 1].time ? 1 : 0;
      passages[count++] = {lowest + band_width * static_cast<double>(band), rise.time};
    }
  }
  if (in_order + 1 < least_votes) {
    return std::nullopt;
  }
  // A rise may come at any time while the sweep is in the band, and a room takes a while to fill.
  const auto tolerance = [](double scale) { return 0.7 * band_width * std::clamp(scale, 0.0, most_scale) + 0.012; };
  const auto found = find_consensus(std::span(passages).first(count), tolerance);
  if (!found || found->votes < votes_needed(found->line.slope) || found->line.slope < least_scale ||
      found->line.slope > most_scale) {
    return std::nullopt;
  }
  const Passage& latest = passages[count - 1];
  if (std::abs(found->line.at(latest.position) - latest.time) > tolerance(found->line.slope)) {
    return std::nullopt;  // What is left of a sweep that has passed.
  }
  return Sighting{
      {found->line.intercept, found->line.slope}, found->votes, found->votes > votes_needed(found->line.slope)};
}

void SweepFinder::reset() {
  for (Memory& memory : memories_) {
    memory.rises = {};
  }
  steps_ = 0;
}

}  // namespace rt60::sweep

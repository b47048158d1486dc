#include "dereverb/cues.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "dsp/fast_log.h"

namespace rt60::dereverb {
namespace {

constexpr std::size_t single_bins = 48;
constexpr std::size_t all_bins = 256;
constexpr std::size_t treble_group = 32;  // Bins, whose summed noise hardly fluctuates.

// Nepers of power. lab/train/dereverb/model.py undoes the scales.
constexpr float depth = 17;  // Under the peak, where levels are cut off: 74 dB.
constexpr float least_peak = -45;
constexpr float slow_fall = 0.0064F;  // A frame: 1.7 dB a second.
constexpr float quick_fall = 0.1F;    // After a bang or a drop in gain,
constexpr float faint = 12;           // which is while all bands are this far under the peak.
constexpr float level_offset = 7;
constexpr float level_scale = 0.25F;
constexpr float ratio_scale = 1.0F / 3;
constexpr float widest_cue = 2.5F;
constexpr float usual_frames = 120;
constexpr float rise_scale = 1.5F;

constexpr std::size_t opening_frames = 250;

constexpr float tiny = 1e-30F;

}  // namespace

std::size_t band_edge(std::size_t band) {
  static const auto edges = [] {
    std::array<std::size_t, cue_bands + 1> result{};
    std::iota(result.begin(), result.end(), 0);
    for (std::size_t index = single_bins; index <= cue_bands; ++index) {
      const double share = static_cast<double>(index - single_bins) / (cue_bands - single_bins);
      result[index] = std::lround(single_bins * std::pow(double{all_bins} / single_bins, share));
    }
    return result;
  }();
  return edges[band];
}

BandValues band_means(std::span<const float> power) {
  BandValues means{};
  std::size_t bin = 0;
  for (std::size_t band = 0; band < cue_bands && bin < power.size(); ++band) {
    const std::size_t width = band_edge(band + 1) - bin;
    for (const std::size_t end = std::min(bin + width, power.size()); bin < end; ++bin) {
      means[band] += power[bin];
    }
    means[band] /= static_cast<float>(width);
  }
  return means;
}

Cues::Cues(const Grid& grid)
    : selected_(first_channels(grid.channels)),
      wpe_(grid, Wpe::Depth::full),
      steady_(grid.bins),
      openings_(grid.channels > 1 ? grid.channels : 0, steady_),
      late_(grid),
      phases_(grid.channels, std::min(grid.bins, all_bins)),
      predicted_(grid.channels, grid.bins),
      power_(grid.bins),
      scratch_(grid.bins) {
  reset();
}

void Cues::reset() {
  wpe_.reset();
  steady_.reset();
  std::ranges::for_each(openings_, &SteadySound::reset);
  frames_ = 0;
  late_.reset();
  phases_.reset();
  peak_ = least_peak;
  usual_count_ = 0;
}

void Cues::select(ChannelSet channels) {
  wpe_.select(channels);
  if ((selected_ & ~channels).any()) {  // The peak may have been that of a channel that has gone.
    peak_ = least_peak;
    usual_count_ = 0;
    recall_background(channels);
  }
  selected_ = channels;
}

void Cues::follow_openings(const Spectra& heard) {
  frames_ = std::min(frames_ + 1, opening_frames);
  for (std::size_t channel = 0; channel < openings_.size() && frames_ < opening_frames; ++channel) {
    const float* re = heard.real(channel);
    const float* im = heard.imag(channel);
    for (std::size_t bin = 0; bin < scratch_.size(); ++bin) {
      scratch_[bin] = re[bin] * re[bin] + im[bin] * im[bin];
    }
    openings_[channel].update(scratch_);
  }
}

// The quiet before the first word is often the only true measure of the background, and a loud channel has hidden it.
void Cues::recall_background(ChannelSet channels) {
  if (frames_ == 0 || frames_ == opening_frames) {
    return;
  }
  const auto mean_over = [&](std::size_t count) {
    std::ranges::fill(scratch_, 0.0F);
    for (std::size_t channel = 0; channel < openings_.size(); ++channel) {
      for (std::size_t bin = 0; bin < scratch_.size() && channels[channel]; ++bin) {
        scratch_[bin] += openings_[channel].noise()[bin] / static_cast<float>(count);
      }
    }
    return std::span<const float>(scratch_);
  };
  steady_.admit(mean_over(openings_.size()));
  wpe_.admit(mean_over(channels.count()));
}

void Cues::analyse(const Spectra& heard) {
  follow_openings(heard);
  Spectra& remainder = predicted_;
  remainder = heard;
  wpe_.subtract(remainder);
  remainder.mean_power(power_);
  steady_.update(power_);
  late_.update(power_, steady_.noise());

  BandValues levels = band_means(power_);
  const float loudest = fast_log(std::ranges::max(levels));
  follow_peak(loudest);
  const float floor = std::exp(peak_ - depth);
  for (std::size_t band = 0; band < cue_bands; ++band) {
    levels[band] = fast_log(levels[band] + floor);
    values_[band * cue::count + cue::level] = (levels[band] - peak_ + level_offset) * level_scale;
  }
  follow_usual(levels, loudest <= least_peak - depth);
  describe_phases(remainder, floor);
  predicted_.mix(-1, heard, 1);
  heard.mean_power(scratch_);
  describe(cue::heard, band_means(scratch_), levels, 1);
  predicted_.mean_power(scratch_);
  describe(cue::predicted, band_means(scratch_), levels, ratio_scale);
  describe(cue::late, band_means(late_.power()), levels, ratio_scale);
  describe(cue::steady, band_means(steady_.power()), levels, ratio_scale);
}

void Cues::adapt(const BandValues& gains) {
  std::ranges::fill(scratch_, 1.0F);
  for (std::size_t band = 0, bin = 0; band < cue_bands; ++band) {
    for (const std::size_t end = std::min(band_edge(band + 1), scratch_.size()); bin < end; ++bin) {
      scratch_[bin] = gains[band];
    }
  }
  wpe_.adapt(scratch_);
}

void Cues::follow_peak(float loudest) {
  if (loudest > least_peak - depth) {  // Digital silence leaves it where it is.
    peak_ = std::max({peak_ - (loudest < peak_ - faint ? quick_fall : slow_fall), loudest, least_peak});
  }
}

void Cues::follow_usual(const BandValues& levels, bool silent) {
  usual_count_ = std::min(usual_count_ + (silent ? 0.0F : 1.0F), usual_frames);
  for (std::size_t band = 0; band < cue_bands; ++band) {
    usual_[band] += silent ? 0 : (levels[band] - usual_[band]) / usual_count_;
    const float ratio = silent ? 0 : (usual_[band] - levels[band]) * ratio_scale;
    values_[band * cue::count + cue::usual] = std::clamp(ratio, -widest_cue, widest_cue);
  }
}

void Cues::describe_phases(const Spectra& remainder, float floor) {
  phases_.update(remainder, power_, floor);
  const BandValues rise = band_means(phases_.rise());
  const BandValues regularity = band_means(phases_.regularity());
  for (std::size_t band = 0; band < cue_bands; ++band) {
    values_[band * cue::count + cue::rise] = rise_scale * rise[band];
    values_[band * cue::count + cue::regularity] = regularity[band];
  }
}

void Cues::describe(std::size_t which, const BandValues& powers, const BandValues& levels, float scale) {
  const float floor = std::exp(peak_ - depth);
  for (std::size_t band = 0; band < cue_bands; ++band) {
    const float ratio = (fast_log(powers[band] + floor) - levels[band]) * scale;
    values_[band * cue::count + which] = std::min(std::max(ratio, -widest_cue), widest_cue);
  }
}

void Cues::least_gains(std::span<float> gains) const {
  const auto notes = steady_.notes();
  for (std::size_t bin = 0; bin < gains.size(); ++bin) {
    gains[bin] = std::sqrt(std::min(notes[bin] / (power_[bin] + tiny), 1.0F));
  }
  for (std::size_t first = all_bins; first < gains.size(); first += treble_group) {
    const std::size_t count = std::min(treble_group, gains.size() - first);
    const auto total = [&](std::span<const float> values) {
      return std::reduce(&values[first], &values[first] + count);
    };
    const float least = std::sqrt(std::min(total(steady_.noise()) / (total(power_) + tiny), 1.0F));
    for (float& gain : gains.subspan(first, count)) {
      gain = std::max(gain, least);
    }
  }
}

}  // namespace rt60::dereverb

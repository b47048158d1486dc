#include "dereverb/band_denoiser.h"

#include <algorithm>
#include <cmath>

#include "core/simd.h"
#include "dereverb/stage.h"

namespace rt60::dereverb {
namespace {

RT60_VECTOR_CLONES void add_squares(std::span<const float> samples, std::span<float> sums) noexcept {
  for (std::size_t at = 0; at < samples.size(); at += sums.size()) {
    for (std::size_t channel = 0; channel < sums.size(); ++channel) {
      sums[channel] += samples[at + channel] * samples[at + channel];
    }
  }
}

}  // namespace

BandDenoiser::BandDenoiser(const Format& bands, std::size_t delay)
    : bands_(bands.bands()),
      hop_(std::lround(nominal_hop * bands.rate)),
      steady_(bands_),
      wiener_(bands_),
      power_(bands_),
      waiting_(std::max<std::size_t>(delay / hop_, 2) * bands_ - bands_),
      energy_(bands.channels),
      targets_(bands.channels),
      steps_(bands.channels) {
  reset();
}

void BandDenoiser::reset() {
  steady_.reset();
  wiener_.reset();
  filled_ = 0;
  passing_ = true;
  std::ranges::fill(waiting_, 1.0F);
  std::ranges::fill(energy_, 0.0F);
  std::ranges::fill(targets_, 1.0F);
}

void BandDenoiser::process(std::span<const float> early, std::span<float> late) {
  const std::size_t channels = energy_.size();
  for (std::size_t done = 0; done < early.size();) {
    const std::size_t frames = std::min((early.size() - done) / channels, hop_ - filled_);
    add_squares(early.subspan(done, frames * channels), energy_);
    for (std::size_t frame = 0; frame < frames && !passing_; ++frame) {
      const auto left = static_cast<float>(hop_ - filled_ - frame - 1);
      float* const samples = &late[done + frame * channels];
      for (std::size_t channel = 0; channel < channels; ++channel) {
        samples[channel] *= targets_[channel] - left * steps_[channel];
      }
    }
    done += frames * channels;
    filled_ = (filled_ + frames) % hop_;
    if (filled_ == 0) {
      next_gains();
    }
  }
}

void BandDenoiser::next_gains() {
  std::ranges::fill(power_, 0.0F);
  for (std::size_t channel = 0; channel < energy_.size(); ++channel) {
    power_[channel % bands_] += energy_[channel];
  }
  std::ranges::fill(energy_, 0.0F);
  steady_.update(power_);
  std::shift_left(waiting_.begin(), waiting_.end(), static_cast<std::ptrdiff_t>(bands_));
  std::ranges::copy(wiener_.update(power_, steady_.noise(), 0), std::span(waiting_).last(bands_).begin());
  passing_ = floor_ == 1 && std::ranges::min(targets_) == 1;
  for (std::size_t channel = 0; channel < targets_.size(); ++channel) {
    const float gain = std::max(waiting_[channel % bands_], floor_);
    steps_[channel] = (gain - targets_[channel]) / static_cast<float>(hop_);
    targets_[channel] = gain;
  }
}

}  // namespace rt60::dereverb

#include "dereverb/neural/cues.h"

#include <algorithm>
#include <cmath>

#include "dsp/fast_log.h"

namespace rt60::dereverb::neural {
namespace {

// The running level of the whole is that from 90 Hz to 4 kHz, which every stream has.
constexpr std::size_t first_voice_band = 3;
constexpr std::size_t voice_bands_end = 96;
constexpr float loudness_frames = 190;
constexpr float usual_frames = 60;
// When all sound has been under the cut-off for this long, as after a burst of corrupt samples, the running levels
// start anew. They would take a second for each 6 dB to come down by themselves.
constexpr std::size_t most_unheard_frames = 60;

constexpr float silence = 1e-24F;
constexpr float depth = 1e-7F;     // Of the running power, where levels are cut off.
constexpr float level_offset = 4;  // Nepers.
constexpr float level_scale = 0.25F;
constexpr float change_scale = 0.4F;
constexpr float widest_cue = 4;

}  // namespace

Cues::Cues(const Grid& grid)
    : wpe_(grid, Wpe::Depth::full),
      selected_(first_channels(grid.channels)),
      predicted_(grid.channels, grid.bins),
      previous_(grid.channels, grid.bins) {
  by_bin_.fill(std::vector<float>(grid.bins));
}

void Cues::reset() {
  wpe_.reset();
  previous_.clear();
  unheard_frames_ = 0;
  frames_ = 0;
}

void Cues::select(ChannelSet channels) {
  wpe_.select(channels);
  if ((selected_ & ~channels).any()) {  // The running levels may be those of a channel that has gone.
    frames_ = 0;
  }
  selected_ = channels;
}

BandValues Cues::powers(const Spectra& spectra) {
  spectra.mean_power(by_bin_[0]);
  return band_means(by_bin_[0]);
}

float Cues::running_power() const { return frames_ > 0 ? loudness_ * loudness_ * loudness_ * loudness_ : 1; }

bool Cues::follow(const BandValues& heard) {
  float power = 0;
  for (std::size_t band = first_voice_band; band < voice_bands_end; ++band) {
    power += heard[band] / (voice_bands_end - first_voice_band);
  }
  const float strongest = std::ranges::max(heard);
  if (strongest < silence) {
    return false;
  }
  unheard_frames_ = strongest < depth * running_power() ? unheard_frames_ + 1 : 0;
  if (unheard_frames_ > most_unheard_frames) {
    frames_ = 0;
  }
  frames_ = std::min(frames_ + 1, loudness_frames);
  loudness_ = std::lerp(loudness_, std::sqrt(std::sqrt(power + silence)), 1 / frames_);
  return true;
}

void Cues::analyse(const Spectra& heard) {
  predicted_ = heard;
  wpe_.process(predicted_);
  const BandValues left = powers(predicted_);
  predicted_.mix(-1, heard, 1);
  const BandValues late = powers(predicted_);
  const BandValues power = powers(heard);

  const float step = follow(power) ? 1 / std::min(frames_, usual_frames) : 0;
  const float whole = running_power();
  const float floor = depth * whole;
  const float reference = fast_log(whole);
  for (std::size_t band = 0; band < bands; ++band) {
    const float level = fast_log(power[band] + floor);
    usual_[band] += step * (level - usual_[band]);
    float* const own = &values_[band * cue::count];
    own[cue::level] = (level - reference + level_offset) * level_scale;
    own[cue::change] = step > 0 ? (level - usual_[band]) * change_scale : 0;
    own[cue::remainder] = fast_log(left[band] + floor) - level;
    own[cue::predicted] = 2 * std::sqrt(late[band] / (late[band] + power[band] + floor));
  }
  describe_phase(cue::advance, heard, previous_, 0, floor);
  describe_phase(cue::timing, heard, heard, 1, floor);
  previous_ = heard;
  for (float& value : values_) {
    value = std::min(std::max(value, -widest_cue), widest_cue);
  }
}

void Cues::describe_phase(std::size_t first, const Spectra& a, const Spectra& b, std::size_t shift, float floor) {
  auto& [re, im, size] = by_bin_;
  for (auto& values : by_bin_) {
    std::ranges::fill(values, 0.0F);
  }
  const float scale = 1 / (floor * static_cast<float>(a.channels()));
  for (std::size_t channel = 0; channel < a.channels(); ++channel) {
    const float* const a_re = a.real(channel);
    const float* const a_im = a.imag(channel);
    const float* const b_re = b.real(channel);
    const float* const b_im = b.imag(channel);
    for (std::size_t bin = shift; bin < a.bins(); ++bin) {
      re[bin] += scale * (a_re[bin] * b_re[bin - shift] + a_im[bin] * b_im[bin - shift]);
      im[bin] += scale * (a_im[bin] * b_re[bin - shift] - a_re[bin] * b_im[bin - shift]);
    }
  }
  for (std::size_t bin = 0; bin < a.bins(); ++bin) {
    // A tone in the middle of an odd bin turns by half a cycle in a hop.
    const float sign = shift == 0 && bin % 2 == 1 ? -1 : 1;
    re[bin] *= sign;
    im[bin] *= sign;
    size[bin] = std::sqrt(re[bin] * re[bin] + im[bin] * im[bin]);
  }
  const BandValues cosines = band_means(re);
  const BandValues sines = band_means(im);
  const BandValues sizes = band_means(size);
  for (std::size_t band = 0; band < bands; ++band) {
    values_[band * cue::count + first] = cosines[band] / (sizes[band] + 1);
    values_[band * cue::count + first + 1] = sines[band] / (sizes[band] + 1);
  }
}

}  // namespace rt60::dereverb::neural

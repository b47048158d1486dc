#include "dereverb/neural_suppressor.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <functional>

namespace rt60::dereverb {
namespace {

// As in training.
constexpr std::size_t group = 4;   // Bands that share a position in the network.
constexpr std::size_t margin = 2;  // Bands of zeros on either side of the cues.
constexpr std::size_t look_ahead_frames = 3;
constexpr float highest_gain = 1.25F;
constexpr float logit_offset = 1;
constexpr std::size_t kinds = 4;  // Of gains.

// These were tuned on the training rooms.
constexpr float presence_step = 0.2F;
constexpr float surely_absent = 0.15F;  // Chances.
constexpr float surely_present = 0.6F;
constexpr float noise_depth = 40;  // dB.

// Above 8 kHz the gain follows these bands, which lie from 5 to 7 kHz, under the edge of a resampler's filter.
constexpr int first_guide = 83;
constexpr int guides = 9;

using Gains = Eigen::Array<float, group, cue_bands / group>;

Gains log_gains(std::span<const float> logits, std::size_t kind) {
  const Eigen::Map<const Gains, 0, Eigen::OuterStride<kinds * group>> own(&logits[kind * group]);
  return std::log(highest_gain) - (1 + (-logit_offset - own).exp().min(1e6F)).log();
}

float treble_gain(const Gains& gains) { return std::min(1.0F, gains.reshaped().segment(first_guide, guides).mean()); }

std::size_t treble_bins(const Grid& grid) { return grid.bins - std::min(grid.bins, band_edge(cue_bands)); }

const SuppressorModel& built_in_model() {
  static const SuppressorModel model(built_in_weights());
  return model;
}

}  // namespace

SuppressorModel::SuppressorModel(std::string_view bytes) {
  const network::Archive archive(bytes);
  front = network::read_stack(archive, "front");
  middle = network::read_stack(archive, "middle");
  head = network::read_stack(archive, "head");
  const std::size_t features = front.back().shape().output_size();
  network::require_sizes(front, (cue_bands + 2 * margin) * cue::count, features);
  network::require_sizes(middle, features, features + 1);
  network::require_sizes(head, features, kinds * cue_bands);
}

NeuralSuppressor::NeuralSuppressor(const Grid& grid, bool look_ahead)
    : NeuralSuppressor(grid, look_ahead, built_in_model()) {}

NeuralSuppressor::NeuralSuppressor(const Grid& grid, bool look_ahead, const SuppressorModel& model)
    : cues_(grid),
      hiss_(treble_bins(grid)),
      front_(model.front, 1),
      middle_(model.middle, 1),
      head_(model.head, 1),
      waiting_(look_ahead ? look_ahead_frames + 1 : 1,
               {{grid.channels, grid.bins}, std::vector<float>(grid.bins), std::vector<float>(treble_bins(grid), 1)}) {}

void NeuralSuppressor::reset() {
  cues_.reset();
  hiss_.reset();
  front_.reset();
  middle_.reset();
  head_.reset();
  presence_logit_ = first_presence_logit;
  for (Frame& frame : waiting_) {
    frame.spectra.clear();
  }
}

void NeuralSuppressor::process(Spectra& spectra) {
  cues_.analyse(spectra);
  const std::span<const float> logits = run_network();

  Frame& newest = waiting_[next_];
  const float chance = 1 / (1 + std::exp(-presence_logit_));
  newest.presence = std::clamp((chance - surely_absent) / (surely_present - surely_absent), 0.0F, 1.0F);
  BandValues wanted;
  Eigen::Map<Gains>(wanted.data()) = (newest.presence * log_gains(logits, 0)).exp();
  cues_.adapt(wanted);
  newest.spectra = spectra;
  newest.spectra.mix(1, cues_.predicted(), -newest.presence);
  cues_.least_gains(newest.least_gains);
  const std::size_t treble = newest.hiss_gains.size();
  std::ranges::copy(
      hiss_.update(cues_.power().last(treble), cues_.noise().last(treble), noise_gain(denoise_, wiener_depth)),
      newest.hiss_gains.begin());

  next_ = (next_ + 1) % waiting_.size();
  Frame& oldest = waiting_[next_];
  apply(logits, oldest);
  std::swap(spectra, oldest.spectra);
}

std::span<const float> NeuralSuppressor::run_network() {
  const std::span<float> input = front_.input();
  std::ranges::fill(input, 0.0F);
  std::ranges::copy(cues_.values(), &input[margin * cue::count]);
  const std::span<const float> features = front_.process(1);
  std::ranges::copy(features, middle_.input().begin());
  const std::span<const float> context = middle_.process(1);
  presence_logit_ += presence_step * (context.back() - presence_logit_);
  std::transform(features.begin(), features.end(), context.begin(), head_.input().begin(), std::plus{});
  return head_.process(1);
}

void NeuralSuppressor::apply(std::span<const float> logits, Frame& frame) {
  if (frame.presence == 0 && denoise_ == 0) {
    return;
  }
  const std::size_t kind = delay() > 0 ? 1 : 0;
  const Gains keeping = frame.presence * log_gains(logits, kind);
  const Gains kept_gains = keeping.exp();
  Gains gains = kept_gains;
  if (denoise_ > 0) {
    const Gains removing = log_gains(logits, 2 + kind).max(keeping.min(std::log(noise_gain(1, noise_depth))));
    gains = (keeping + denoise_ * (removing - keeping)).exp();
  }

  // A hum is a held note too, so the guard gives way with the noise.
  const float guard = noise_gain(denoise_, noise_depth);
  std::vector<float>& by_bin = frame.least_gains;
  const std::size_t inside = by_bin.size() - frame.hiss_gains.size();
  for (std::size_t band = 0, bin = 0; bin < inside; ++band) {
    const float gain = gains.reshaped()[static_cast<Eigen::Index>(band)];
    for (const std::size_t end = std::min(band_edge(band + 1), inside); bin < end; ++bin) {
      by_bin[bin] = std::max(guard * by_bin[bin], gain);
    }
  }
  // Hiss may go on under a sibilant, or lie only above the guides, so the treble has a denoiser of its own as well.
  const float treble = treble_gain(gains);
  const float kept_treble = treble_gain(kept_gains);
  for (std::size_t bin = inside; bin < by_bin.size(); ++bin) {
    by_bin[bin] = std::max(guard * by_bin[bin], std::min(treble, kept_treble * frame.hiss_gains[bin - inside]));
  }
  frame.spectra.scale(by_bin);
}

}  // namespace rt60::dereverb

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

// These were tuned on the training rooms.
constexpr float presence_step = 0.2F;
constexpr float surely_absent = 0.15F;  // Chances.
constexpr float surely_present = 0.6F;

// Above 8 kHz the gain follows these bands, which lie from 5 to 7 kHz, under the edge of a resampler's filter.
constexpr int first_guide = 83;
constexpr int guides = 9;

using Gains = Eigen::Array<float, group, cue_bands / group>;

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
  network::require_sizes(head, features, 2 * cue_bands);
}

NeuralSuppressor::NeuralSuppressor(const Grid& grid, bool look_ahead)
    : NeuralSuppressor(grid, look_ahead, built_in_model()) {}

NeuralSuppressor::NeuralSuppressor(const Grid& grid, bool look_ahead, const SuppressorModel& model)
    : cues_(grid),
      front_(model.front, 1),
      middle_(model.middle, 1),
      head_(model.head, 1),
      waiting_(look_ahead ? look_ahead_frames + 1 : 1, {{grid.channels, grid.bins}, std::vector<float>(grid.bins)}) {}

void NeuralSuppressor::reset() {
  cues_.reset();
  front_.reset();
  middle_.reset();
  head_.reset();
  presence_logit_ = 0;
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
  newest.spectra = spectra;
  newest.spectra.mix(1, cues_.predicted(), -newest.presence);
  cues_.least_gains(newest.least_gains);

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
  if (frame.presence == 0) {
    return;
  }
  const Eigen::Map<const Gains, 0, Eigen::OuterStride<2 * group>> own(&logits[delay() > 0 ? group : 0]);
  const Gains gains =
      (frame.presence * (std::log(highest_gain) - (1 + (-logit_offset - own).exp().min(1e6F)).log())).exp();
  const auto bands = gains.reshaped();
  const float treble = std::min(1.0F, bands.segment(first_guide, guides).mean());
  std::vector<float>& by_bin = frame.least_gains;
  for (std::size_t band = 0, bin = 0; bin < by_bin.size(); ++band) {
    const bool inside = band < cue_bands;
    const float gain = inside ? bands[static_cast<Eigen::Index>(band)] : treble;
    for (const std::size_t end = inside ? std::min(band_edge(band + 1), by_bin.size()) : by_bin.size(); bin < end;
         ++bin) {
      by_bin[bin] = std::max(by_bin[bin], gain);
    }
  }
  frame.spectra.scale(by_bin);
}

}  // namespace rt60::dereverb

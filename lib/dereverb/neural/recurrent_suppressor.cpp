#include "dereverb/neural/recurrent_suppressor.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace rt60::dereverb::neural {
namespace {

constexpr float denoised_drift = 0.01F;  // What is left of it, as a gain.

}  // namespace

RecurrentSuppressor::RecurrentSuppressor(const Grid& grid, const Model& model, Pieces pieces)
    : model_(&model),
      stride_(pieces.stride),
      cues_(grid),
      forward_(model.trunk),
      shaper_(grid),
      frames_(pieces.length, {.drift = Drift(grid),
                              .heard = Spectra(grid.channels, grid.bins),
                              .predicted = Spectra(grid.channels, grid.bins),
                              .features = std::vector<float>(model.trunk.output_size())}),
      merged_(model.trunk.output_size()) {
  if (model.hindsight) {
    backward_.emplace(model.hindsight->trunk);
  }
}

void RecurrentSuppressor::reset() {
  cues_.reset();
  forward_.reset();
  shaper_.reset();
  count_ = 0;
}

void RecurrentSuppressor::hear(const Spectra& spectra, Frame& frame) {
  frame.heard = spectra;
  frame.drift.take_out(frame.heard);
  cues_.analyse(frame.heard);
  frame.predicted = cues_.predicted();
  std::ranges::copy(model_->trunk.apply(cues_.values(), forward_), frame.features.begin());
}

void RecurrentSuppressor::decide_piece(std::size_t first) {
  if (const auto& hindsight = model_->hindsight; hindsight && backward_) {
    backward_->reset();
    for (std::size_t at = frames_.size(); at-- > 0;) {
      std::vector<float>& features = frame(first + at).features;
      const float* const later = hindsight->trunk.apply(features, *backward_).data();
      if (at < stride_) {
        hindsight->merge.apply(later, merged_.data());
        std::ranges::transform(features, merged_, features.begin(), std::plus{});
      }
    }
  }
  for (std::size_t at = first; at < first + stride_; ++at) {
    model_->decide(frame(at).features.data(), frame(at).shaping);
  }
}

void RecurrentSuppressor::process(Spectra& spectra) {
  hear(spectra, frame(count_++));
  if (count_ < frames_.size()) {
    return spectra.clear();
  }
  const std::size_t oldest = count_ - frames_.size();
  if (oldest % stride_ == 0) {
    decide_piece(oldest);
  }
  const Frame& due = frame(oldest);
  spectra = due.heard;
  const float lowest = shaper_.apply(due.shaping, denoise_, due.predicted, frame(oldest + 1).heard, spectra);
  // The network neither hears the drift nor is judged on it, so its gains do not take that noise out.
  due.drift.put_back(spectra, lowest * std::pow(denoised_drift, denoise_));
}

}  // namespace rt60::dereverb::neural

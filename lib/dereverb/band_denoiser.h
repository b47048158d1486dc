#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/format.h"
#include "dereverb/steady.h"
#include "dereverb/wiener.h"

namespace rt60::dereverb {

/// Takes steady noise out of a filterbank's bands. It measures them before a stage that delays them, and turns them
/// down after it, so it adds no latency of its own.
class BandDenoiser {
 public:
  /// `delay` is that stage's, in frames.
  BandDenoiser(const Format& bands, std::size_t delay);

  /// `early` goes into that stage as `late` comes out. They are equally long.
  void process(std::span<const float> early, std::span<float> late);
  /// From 0 to 1.
  void set_denoise(float denoise) { floor_ = noise_gain(denoise, wiener_depth); }
  void reset();

 private:
  void next_gains();

  std::size_t bands_;
  std::size_t hop_;
  std::size_t filled_ = 0;
  float floor_ = 1;
  SteadySound steady_;
  WienerGains wiener_;
  std::vector<float> power_;
  std::vector<float> waiting_;  // A row of gains for each hop of the delay, oldest first.
  std::vector<float> energy_;   // For each channel: of this hop,
  std::vector<float> targets_;  // the gain at its end,
  std::vector<float> steps_;    // and the gain's change in each frame.
  bool passing_ = true;         // All the gains are one.
};

}  // namespace rt60::dereverb

#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

#include "dereverb/neural/bands.h"
#include "network/trunk.h"

namespace rt60::dereverb::neural {

/// The real numbers of a single bin's complex filter: the imaginary part for the bin itself, then the real parts for
/// its four neighbours (one and two frames before, a bin below, a bin above), then their imaginary parts.
inline constexpr std::size_t taps = 9;

/// What is done to a frame. Gains are in nepers.
struct Shaping {
  BandValues depth{};  ///< The share of WPE's prediction that is subtracted.
  std::array<std::array<float, single_bins>, taps> filter{};
  std::array<std::array<float, single_bins>, 2> next{};  ///< The real and the imaginary part for the next frame.
  BandValues keeping{};                                  ///< The gain that takes the room away and leaves the noise.
  BandValues denoising{};                                ///< The further gain that takes the noise away.
};

/// The trained weights of lab/train/dereverb/model.py. It holds no state.
struct Model {
  /// What the studio model has beyond the live one.
  struct Hindsight {
    Hindsight(const network::Archive& archive, std::size_t features);

    network::Trunk trunk;  ///< Goes through the first trunk's features backwards in time.
    network::Layer merge;  ///< Turns its own into what is added to those.
    network::Layer next;   ///< Gives Shaping::next.
  };

  /// Throws Error if `archive` holds a network of another form.
  explicit Model(const network::Archive& archive);

  /// From one frame's features. Does not allocate.
  void decide(const float* features, Shaping& shaping) const;

  network::Trunk trunk;  ///< Takes Cues::values().
  network::Layer gains;
  network::Layer filter;
  network::Layer presence;
  std::optional<Hindsight> hindsight;
};

/// The bytes of live.bin and studio.bin, which the build embeds.
std::string_view live_weights();
std::string_view studio_weights();

/// Each is made from its weights on first use, and shared by all threads.
const Model& live_model();
const Model& studio_model();

}  // namespace rt60::dereverb::neural

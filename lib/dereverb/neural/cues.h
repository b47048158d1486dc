#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "dereverb/neural/bands.h"
#include "dereverb/wpe.h"

namespace rt60::dereverb::neural {

/// The place of each cue among a band's values.
namespace cue {
inline constexpr std::size_t level = 0;      ///< Against the running level of the whole.
inline constexpr std::size_t change = 1;     ///< Against the band's own running level.
inline constexpr std::size_t remainder = 2;  ///< The level that WPE leaves, against that heard.
inline constexpr std::size_t predicted = 3;  ///< The share that WPE predicts.
inline constexpr std::size_t advance = 4;    ///< A cosine and a sine of the phase's advance since the last frame.
inline constexpr std::size_t timing = 6;     ///< The same from bin to bin, which tells where in the frame a sound lies.
inline constexpr std::size_t count = 8;
}  // namespace cue

/// What the network is told of each frame, over all channels. No cue depends on the sound's level. Training gets its
/// cues from this class too.
class Cues {
 public:
  explicit Cues(const Grid& grid);

  void analyse(const Spectra& heard);
  void select(ChannelSet channels);
  /// Forgets past audio, but not WPE's filters.
  void reset();

  /// By band, then by cue.
  [[nodiscard]] std::span<const float> values() const { return values_; }
  /// The late reverberation in the frame, as WPE predicts it.
  [[nodiscard]] const Spectra& predicted() const { return predicted_; }

 private:
  [[nodiscard]] BandValues powers(const Spectra& spectra);
  [[nodiscard]] float running_power() const;
  /// Returns false for digital silence, which leaves the running levels where they are.
  bool follow(const BandValues& heard);
  /// The two cues from `first` on: the mean of `a` times the conjugate of `b` that lies `shift` bins lower.
  void describe_phase(std::size_t first, const Spectra& a, const Spectra& b, std::size_t shift, float floor);

  Wpe wpe_;
  ChannelSet selected_;
  Spectra predicted_;
  Spectra previous_;
  std::array<std::vector<float>, 3> by_bin_;  // Scratch.
  float frames_ = 0;                          // Of sound, since the running levels started.
  float loudness_ = 0;                        // The running mean of the fourth root of the power.
  std::size_t unheard_frames_ = 0;            // In a row.
  BandValues usual_{};                        // The running mean of each band's level.
  std::array<float, bands * cue::count> values_{};
};

}  // namespace rt60::dereverb::neural

#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "dereverb/late.h"
#include "dereverb/phase_cues.h"
#include "dereverb/stage.h"
#include "dereverb/steady.h"
#include "dereverb/wpe.h"

namespace rt60::dereverb {

/// The network works on bands up to 8 kHz: the lowest 48 bins singly, then 48 bands that grow wider.
inline constexpr std::size_t cue_bands = 96;
using BandValues = std::array<float, cue_bands>;

/// The first bin of `band`, or for cue_bands the end of the last one.
std::size_t band_edge(std::size_t band);
/// Each band's mean of `power`, which has a value a bin. Bins that a low rate lacks count as zero.
BandValues band_means(std::span<const float> power);

/// What the network is told about each band, in this order. The second to the sixth are log ratios to the first.
namespace cue {
inline constexpr std::size_t level = 0;      ///< After WPE, against a slowly falling peak.
inline constexpr std::size_t heard = 1;      ///< Before WPE.
inline constexpr std::size_t predicted = 2;  ///< What WPE took off.
inline constexpr std::size_t late = 3;       ///< What the room's decay leaves of earlier frames.
inline constexpr std::size_t steady = 4;     ///< Background and held notes.
inline constexpr std::size_t usual = 5;      ///< The mean level of the last two seconds.
inline constexpr std::size_t rise = 6;       ///< These two are those of PhaseCues.
inline constexpr std::size_t regularity = 7;
inline constexpr std::size_t count = 8;
}  // namespace cue

/// Runs WPE at full depth, and describes each frame for the network. Training uses this very code.
class Cues {
 public:
  /// Throws Error for more than max_wpe_channels.
  explicit Cues(const Grid& grid);

  void analyse(const Spectra& heard);
  /// Follows each analyse(). WPE learns from the frame, in which `gains` would leave only the wanted sound.
  void adapt(const BandValues& gains);
  void set_room(const std::optional<Room>& room) { late_.set_room(room); }
  /// As Stage::select().
  void select(ChannelSet channels);
  /// Forgets past audio, but not what it has learnt about the room.
  void reset();

  /// cue::count values for each band, which do not depend on the gain of the input.
  [[nodiscard]] std::span<const float> values() const { return values_; }
  /// The natural logarithm of the power that levels are measured against.
  [[nodiscard]] float peak() const { return peak_; }
  /// What WPE would take off the frame.
  [[nodiscard]] const Spectra& predicted() const { return predicted_; }
  /// Each bin's power after WPE, and the background's.
  [[nodiscard]] std::span<const float> power() const { return power_; }
  [[nodiscard]] std::span<const float> noise() const { return steady_.noise(); }
  /// For each bin, the least gain after WPE that leaves a held note as it is, and above the bands the hiss too. Within
  /// them noise needs no guard: the network is trained to keep it, and its estimate may be mostly reverberation.
  void least_gains(std::span<float> gains) const;

 private:
  void follow_openings(const Spectra& heard);
  void recall_background(ChannelSet channels);
  void follow_peak(float loudest);
  void follow_usual(const BandValues& levels, bool silent);
  void describe_phases(const Spectra& remainder, float floor);
  void describe(std::size_t which, const BandValues& powers, const BandValues& levels, float scale);

  ChannelSet selected_;
  Wpe wpe_;
  SteadySound steady_;
  std::vector<SteadySound> openings_;  // Of each channel, if there are several, over the first frames.
  std::size_t frames_ = 0;             // Counted to the end of those.
  LateReverberation late_;
  PhaseCues phases_;
  Spectra predicted_;
  std::vector<float> power_;  // After WPE.
  std::vector<float> scratch_;
  float peak_ = 0;
  BandValues usual_{};
  float usual_count_ = 0;  // Of the frames in it.
  std::array<float, cue_bands * cue::count> values_{};
};

}  // namespace rt60::dereverb

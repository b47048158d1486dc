#pragma once

#include <cstddef>
#include <optional>

#include "core/format.h"
#include "core/room.h"
#include "dsp/channel_links.h"
#include "dsp/stft.h"

namespace rt60::dereverb {

/// Frames of 32 ms every 16 ms, or within a few per cent of that. Stages count in these hops.
inline constexpr double nominal_hop = 0.016;

/// The shape of the spectra that a stage gets.
struct Grid {
  std::size_t channels = 1;
  std::size_t bins = 0;
  double hop = nominal_hop;  ///< Seconds.

  /// Hz between bins.
  [[nodiscard]] double spacing() const { return 0.5 / hop; }
};

/// A method of dereverberation on short-time spectra. It does not allocate after it is made.
class Stage {
 public:
  Stage() = default;
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  virtual ~Stage() = default;

  /// Changes one frame in place.
  virtual void process(Spectra& spectra) = 0;
  /// How many hops later a frame comes out.
  [[nodiscard]] virtual std::size_t delay() const { return 0; }
  /// Whether an estimate of the room is worth its cost.
  [[nodiscard]] virtual bool needs_room() const { return false; }
  /// Called when the room's decay has changed. It is unknown at first, and may become so again.
  virtual void set_room(const std::optional<Room>& /*room*/) {}
  /// How much of the background noise goes too, from 0 to 1.
  virtual void set_denoise(float /*denoise*/) {}
  /// Called when the channels that may hold sound have changed. There is at least one, and at first they all may.
  virtual void select(ChannelSet /*channels*/) {}
  /// Forgets past audio, but not what it has learnt about the room.
  virtual void reset() = 0;
};

}  // namespace rt60::dereverb

#pragma once

#include <memory>

#include "core/processor.h"
#include "dereverb/room.h"
#include "dereverb/stage.h"

namespace rt60::dereverb {

/// One method at full strength, from audio to audio.
class Chain : public Processor {
 public:
  /// Seconds; 0 to use an estimate.
  virtual void set_rt60(double rt60) = 0;
  /// These two are as Stage's.
  virtual void set_denoise(float denoise) = 0;
  virtual void select(ChannelSet /*channels*/) {}
  [[nodiscard]] virtual const RoomChoice& room() const = 0;

 protected:
  explicit Chain(const Format& format) : Processor(format, format) {}
};

/// The default filterbank, the mask and the merge.
std::unique_ptr<Chain> make_mask_chain(const Format& format);

/// The grid for which to make the stage of a spectral chain.
Grid grid_for(const Format& format);
/// `stage` on a short-time Fourier transform. If it needs the room's decay, the chain keeps a
/// maximum-likelihood estimate of its own, from the last minute of its input.
std::unique_ptr<Chain> make_spectral_chain(const Format& format, std::unique_ptr<Stage> stage);

}  // namespace rt60::dereverb

#pragma once

#include <memory>
#include <vector>

#include "core/processor.h"
#include "dereverb/stage.h"
#include "dsp/room.h"

namespace rt60::dereverb {

/// One method at full strength, from audio to audio.
class Chain : public Processor {
 public:
  /// Seconds; 0 to use an estimate.
  virtual void set_rt60(double rt60) = 0;
  [[nodiscard]] virtual const RoomChoice& room() const = 0;

 protected:
  explicit Chain(const Format& format) : Processor(format, format) {}
};

/// The default filterbank, the mask and the merge.
std::unique_ptr<Chain> make_mask_chain(const Format& format);

using Stages = std::vector<std::unique_ptr<Stage>>;

/// The grid for which to make the stages of a spectral chain.
Grid grid_for(const Format& format);
/// `stages` in turn, on one short-time Fourier transform. If one of them needs the room's decay, the chain keeps a
/// maximum-likelihood estimate of its own, from the last minute of its input.
std::unique_ptr<Chain> make_spectral_chain(const Format& format, Stages stages);

}  // namespace rt60::dereverb

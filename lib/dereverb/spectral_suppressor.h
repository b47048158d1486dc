#pragma once

#include <vector>

#include "dereverb/late.h"
#include "dereverb/stage.h"
#include "dereverb/steady.h"

namespace rt60::dereverb {

/// Turns down each bin by the share of its power that is late reverberation: a Wiener gain with a decision-directed
/// ratio, the same for every channel. Steady sound keeps its level. Does nothing until it is told the room's decay.
class SpectralSuppressor : public Stage {
 public:
  explicit SpectralSuppressor(const Grid& grid);

  void process(Spectra& spectra) override;
  [[nodiscard]] bool needs_room() const override { return true; }
  void set_room(const std::optional<Room>& room) override { late_.set_room(room); }
  void reset() override;

 private:
  SteadySound steady_;
  LateReverberation late_;
  std::vector<float> power_;
  std::vector<float> wanted_;  // The last frame's power without its late reverberation.
  std::vector<float> gains_;
};

}  // namespace rt60::dereverb

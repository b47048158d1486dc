#pragma once

#include <memory>
#include <vector>

#include "dereverb/stage.h"
#include "dereverb/steady.h"
#include "dereverb/wiener.h"

namespace rt60::dereverb {

/// Takes steady noise out of what another stage gives, with the same gains for every channel.
class NoiseSuppressor : public Stage {
 public:
  NoiseSuppressor(const Grid& grid, std::unique_ptr<Stage> first);

  void process(Spectra& spectra) override;
  [[nodiscard]] std::size_t delay() const override { return first_->delay(); }
  [[nodiscard]] bool needs_room() const override { return first_->needs_room(); }
  void set_room(const std::optional<Room>& room) override { first_->set_room(room); }
  void set_denoise(float denoise) override { floor_ = noise_gain(denoise, wiener_depth); }
  void select(ChannelSet channels) override { first_->select(channels); }
  void reset() override;

 private:
  std::unique_ptr<Stage> first_;
  SteadySound steady_;
  WienerGains wiener_;
  std::vector<float> power_;
  float floor_ = 1;
};

}  // namespace rt60::dereverb

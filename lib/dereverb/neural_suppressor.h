#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "dereverb/cues.h"
#include "dereverb/stage.h"
#include "dereverb/wiener.h"
#include "network/stream.h"

namespace rt60::dereverb {

/// The trained network of lab/train/dereverb/model.py.
struct SuppressorModel {
  /// Throws Error if `bytes` are not an archive of a network of this form.
  explicit SuppressorModel(std::string_view bytes);

  network::Stack front;   ///< From cues to features of a few neighbouring bands.
  network::Stack middle;  ///< From all of those to context for each, then the logit that there is a room to remove.
  network::Stack head;    ///< From features plus context to logits of four gains for each band: two that keep the
                          ///< noise, then two that remove it. The second of each pair is for an earlier frame.
};

/// The bytes of weights.bin, which the build embeds.
std::string_view built_in_weights();

/// WPE, then gains by band from a network, the same for every channel. The network also judges whether it hears a room
/// at all: dry sound and music pass untouched, unless their noise is to go. See docs/methods/dereverberation.md.
class NeuralSuppressor : public Stage {
 public:
  /// With `look_ahead`, a frame's gains are chosen three frames later. Throws Error for more than max_wpe_channels.
  NeuralSuppressor(const Grid& grid, bool look_ahead);

  void process(Spectra& spectra) override;
  [[nodiscard]] std::size_t delay() const override { return waiting_.size() - 1; }
  [[nodiscard]] bool needs_room() const override { return true; }
  void set_room(const std::optional<Room>& room) override { cues_.set_room(room); }
  void set_denoise(float denoise) override { denoise_ = denoise; }
  void select(ChannelSet channels) override { cues_.select(channels); }
  void reset() override;

 private:
  /// A stream starts as sound to be left alone, since its first frames cannot show a room.
  static constexpr float first_presence_logit = -2;

  /// A frame after WPE that waits for its gains.
  struct Frame {
    Spectra spectra;
    std::vector<float> least_gains;
    std::vector<float> hiss_gains;  // For the bins above the network's bands.
    float presence = 0;             // From 0, for sound to be left alone, to 1.
  };

  NeuralSuppressor(const Grid& grid, bool look_ahead, const SuppressorModel& model);

  std::span<const float> run_network();
  void apply(std::span<const float> logits, Frame& frame);

  Cues cues_;
  WienerGains hiss_;
  network::Stream front_;
  network::Stream middle_;
  network::Stream head_;
  std::vector<Frame> waiting_;  // A ring.
  std::size_t next_ = 0;
  float denoise_ = 0;
  float presence_logit_ = first_presence_logit;  // Smoothed.
};

}  // namespace rt60::dereverb

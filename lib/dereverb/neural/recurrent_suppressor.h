#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "dereverb/neural/cues.h"
#include "dereverb/neural/drift.h"
#include "dereverb/neural/shaper.h"

namespace rt60::dereverb::neural {

/// The overlapping pieces in which a model hears the sound backwards. They are `length` frames long and start every
/// `stride` frames, and each decides the frames before the next one starts.
struct Pieces {
  std::size_t length = 1;
  std::size_t stride = 1;
};

/// Every frame is decided with at least half a second of what follows it.
inline constexpr Pieces long_pieces{128, 96};
/// These add 48 ms of latency.
inline constexpr Pieces short_pieces{4, 2};

/// A recurrent network that weighs WPE's prediction, filters the lowest bins and gives each band a gain.
class RecurrentSuppressor : public Stage {
 public:
  /// `model` must outlive it. Throws Error for more than max_wpe_channels.
  RecurrentSuppressor(const Grid& grid, const Model& model, Pieces pieces = {});

  void process(Spectra& spectra) override;
  [[nodiscard]] std::size_t delay() const override { return frames_.size() - 1; }
  /// The network has no use for it, but programs read `current-rt60`.
  [[nodiscard]] bool needs_room() const override { return true; }
  void set_denoise(float denoise) override { denoise_ = denoise; }
  void select(ChannelSet channels) override { cues_.select(channels); }
  void reset() override;

 private:
  struct Frame {
    Drift drift;
    Spectra heard;  // Without the drift.
    Spectra predicted;
    std::vector<float> features;
    Shaping shaping = {};
  };

  Frame& frame(std::size_t index) { return frames_[index % frames_.size()]; }
  void hear(const Spectra& spectra, Frame& frame);
  void decide_piece(std::size_t first);

  const Model* model_;
  std::size_t stride_;
  Cues cues_;
  network::Trunk::State forward_;
  std::optional<network::Trunk::State> backward_;
  Shaper shaper_;
  std::vector<Frame> frames_;  // A ring, as long as a piece.
  std::vector<float> merged_;
  std::size_t count_ = 0;  // Of the frames heard.
  float denoise_ = 0;
};

}  // namespace rt60::dereverb::neural

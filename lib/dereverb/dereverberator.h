#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/processor.h"
#include "dereverb/chains.h"
#include "dereverb/channel_bypass.h"
#include "dereverb/channel_groups.h"
#include "dereverb/loudness.h"
#include "dsp/delay.h"

namespace rt60::dereverb {

namespace neural {
struct Model;
}

enum class Method : std::uint8_t {
  automatic,  ///< WPE, then a network; past eight channels, `spectral`.
  mask,
  spectral,
  wpe,
  studio,  ///< As `automatic`, with a larger network that also hears what follows, and 2 s of latency.
};

/// Whether `method` goes by the room's decay on this many channels. The networks and WPE hear the room for themselves.
[[nodiscard]] bool goes_by_decay(Method method, int channels);

/// Which channels are worked on together, with the same gains and each helping the others.
enum class Linking : std::uint8_t {
  automatic,  ///< Those that hear the same sound.
  always,
  never,
};

struct Settings {
  Method method = Method::automatic;
  double amount = 1;           ///< The share of the processed sound in the output, from 0 to 1. The rest is the input.
  double rt60 = 0;             ///< Seconds; 0 to use an estimate.
  bool look_ahead = false;     ///< Lets the network of Method::automatic hear 48 ms more before it decides.
  double denoise = 0;          ///< How much background noise the processed sound loses, from 0 to 1, evenly in dB.
  bool keep_loudness = false;  ///< Makes speech as loud as it went in.
  Linking link_channels = Linking::automatic;
  const neural::Model* model = nullptr;  ///< In the place of the built-in one. It must outlive the dereverberator.
};

/// Takes reverberation out of audio. The room's decay comes from Settings::rt60, else set_room(), else an estimate of
/// its own. reset() keeps what it has learnt about the room. Channels that hold no speech go round it.
class Dereverberator : public Processor {
 public:
  /// Throws Error if the input is not plain audio, a setting is out of range, or `wpe` gets over eight channels.
  Dereverberator(const Format& format, const Settings& settings);

  [[nodiscard]] std::size_t latency() const override { return chain_->latency(); }
  void reset() override;
  void set_room(const Estimate& room) override { controls_.room.set_upstream(room); }
  /// Seconds; 0 to use an estimate.
  void set_rt60(double rt60) { controls_.room.set_fixed(rt60); }
  /// While audio flows the amount glides there, taking 30 ms for its whole range. Throws Error unless it is 0 to 1.
  void set_amount(double amount);
  /// Takes effect over one frame of the method. Throws Error unless it is 0 to 1.
  void set_denoise(double denoise);
  void set_keep_loudness(bool keep) { loudness_.set_enabled(keep); }
  void set_link_channels(Linking linking);

  [[nodiscard]] RoomChoice room() const { return groups_ != nullptr ? groups_->room() : controls_.room; }

 private:
  void on_process(std::span<const float> in, std::span<float> out) override;
  void process_speech(std::span<const float> in, std::span<float> out);
  void relink();

  Controls controls_;
  std::unique_ptr<Processor> chain_;
  LoudnessKeeper loudness_;
  // For more than one channel. The groups are the chain.
  std::optional<ChannelBypass> bypass_;
  std::optional<ChannelLinks> links_;
  ChannelGroups* groups_ = nullptr;
  Linking linking_ = Linking::automatic;
  Delay delay_;
  std::vector<float> original_;
  float wanted_amount_ = 0;
  float amount_ = 0;
  bool flowing_ = false;
};

}  // namespace rt60::dereverb

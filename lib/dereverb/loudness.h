#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "core/format.h"
#include "dsp/biquad.h"

namespace rt60::dereverb {

/// Makes a processor's output as loud as its input, by the weighting of ITU-R BS.1770, and adds no latency.
///
/// The make-up gain is the ratio of the two over the last quarter of a minute of speech, and stands still in pauses.
/// It gives way to peaks that it would clip, which it sees coming because the input is ahead of the output.
class LoudnessKeeper {
 public:
  /// `latency` is the processor's, in frames.
  LoudnessKeeper(const Format& format, std::size_t latency);

  /// `in` goes into the processor as `out` comes out. They are equally long.
  void process(std::span<const float> in, std::span<float> out);
  /// It is off at first. Turned off, the gain glides back to one.
  void set_enabled(bool enabled);
  /// Forgets past audio, but not the make-up gain.
  void reset();

 private:
  /// K-weighted energy.
  struct Energy {
    double in = 0;
    double out = 0;
  };

  /// The input of a few milliseconds.
  struct Tick {
    double energy = 0;
    float peak = 0;
  };

  void process_frame(const float* in, float* out);
  void end_tick();
  void end_block();

  std::size_t tick_frames_;
  std::vector<Cascade> in_filters_;
  std::vector<Cascade> out_filters_;
  std::vector<Tick> ticks_;         // Newest first, back to those that are coming out.
  std::array<Energy, 4> blocks_{};  // Newest first. Together they give the momentary loudness.
  std::size_t frames_ = 0;          // Of the newest tick.
  std::size_t ticks_in_block_ = 0;
  double quietest_ = 0;  // Of the input's recent blocks; 0 before the first.
  double loudest_ = 0;   // Of its recent momentary energies.
  Energy speech_;
  float make_up_ = 1;
  float ceiling_ = 0;
  float gain_ = 1;
  float step_ = 0;  // Of the gain, in each frame.
  bool enabled_ = false;
};

}  // namespace rt60::dereverb

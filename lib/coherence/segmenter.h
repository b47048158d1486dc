#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "coherence/frames.h"
#include "coherence/noise_floor.h"

namespace rt60::coherence {

/// Frames that a segment keeps from before its onset.
inline constexpr std::size_t lead_frames = 10;
inline constexpr std::size_t most_frames = 1500;  ///< 6 s, in which a cathedral falls by 30 dB.
/// A decay has met the noise when its mean over so many frames is no more than the noise itself.
inline constexpr std::size_t smoothing_frames = 10;
/// The floor counts as no lower than this share of an event's peak, 70 dB down, so that events end even without noise.
inline constexpr double deepest_floor = 1e-7;

/// One sound event.
struct Segment {
  Segment() { frames.reserve(most_frames); }

  double time = 0;  ///< Seconds, of the onset.
  std::vector<BinauralFrame> frames;
  Energies floor{};

  /// Seconds from the onset.
  [[nodiscard]] double duration() const { return static_cast<double>(frames.size() - lead_frames) * frame_seconds; }
};

/// Cuts frames into events. One starts when the energy rises well above the noise floor, and ends when it is back
/// there or the next one starts. Only the constructor allocates.
class Segmenter {
 public:
  /// `threshold` in dB.
  explicit Segmenter(double threshold);

  /// Takes the frame that starts at `time` seconds. Returns true if that ends an event, which is then in finished().
  bool add(const BinauralFrame& frame, double time);
  /// Ends the event in progress, if there is one, as add() does. The next frame need not follow on.
  bool interrupt();
  /// The caller may swap it for another.
  [[nodiscard]] Segment& finished() { return finished_; }
  void reset();

 private:
  [[nodiscard]] bool is_onset(const BinauralFrame& frame);
  [[nodiscard]] bool has_died_away() const;
  void open(double time);
  bool close();

  double ratio_;
  NoiseFloor floor_;
  std::array<BinauralFrame, lead_frames> recent_{};  // A ring.
  std::size_t count_ = 0;                            // Frames since the last interruption.
  Segment current_;                                  // Empty between events.
  Segment finished_;
  double peak_ = 0;
  bool at_rest_ = false;  // The sound has been back at the floor since the last event.
};

}  // namespace rt60::coherence

#pragma once

#include <array>
#include <cstddef>

namespace rt60::ml {

/// Tells whether onsets keep a machine's strict time, as a clock's do, by their autocorrelation over some seconds.
class TickDetector {
 public:
  /// Takes a frame's energy, at DecaySelector::frame_rate.
  void step(float energy);
  [[nodiscard]] bool ticking() const;
  void reset() { *this = {}; }

 private:
  static constexpr std::size_t longest_period = 250;  // Frames.

  std::array<float, 2 * longest_period> onsets_{};  // A ring, twice over so that the past is one run.
  std::array<double, longest_period> products_{};   // By lag, the longest first.
  std::size_t next_ = 0;
  double squares_ = 0;
  float level_ = 0;
  std::size_t quiet_frames_ = 0;
};

}  // namespace rt60::ml

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "sweep/quarter_octaves.h"
#include "sweep/trajectory.h"

namespace rt60::sweep {

/// Notices that the quarter octaves light up one after another at a steady pace, each while those above it are still
/// quiet. It goes by that leading edge, which reverberation does not blur. What it finds is rough, and not always a
/// sweep: deconvolution settles both.
class SweepFinder {
 public:
  struct Sighting {
    Trajectory trajectory;
    std::size_t votes;  ///< Bands that agree.
    bool is_sure;       ///< More of them than in any speech or music that was tried.
  };

  /// `step` is the seconds between calls of add().
  explicit SweepFinder(double step);

  /// A sweep is sighted several times as it rises. Time counts from the first call since the last reset.
  std::optional<Sighting> add(const QuarterOctaves::Powers& powers);
  void reset();

 private:
  // A band's latest rise above its fading memory of the one before.
  struct Rise {
    float power = 0;
    bool leads = false;  // The bands above were far quieter.
    double time = 0;
  };
  // A slow sweep needs a long memory, and a quick one after other sounds a short one.
  struct Memory {
    float fading = 0;
    std::array<Rise, QuarterOctaves::count> rises{};
  };

  static std::optional<Sighting> sight(const Memory& memory, std::size_t top);

  double step_;
  std::array<Memory, 3> memories_;
  std::uint64_t steps_ = 0;
};

}  // namespace rt60::sweep

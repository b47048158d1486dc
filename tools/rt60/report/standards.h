#pragma once

// What ANSI S12.60 and DIN 18041 ask of a room's reverberation time. The figures are from secondary sources.

#include <array>
#include <string>
#include <vector>

#include "core/estimate.h"

namespace rt60::command {

/// A value for each of octave_centres.
using Octaves = std::array<double, octave_centres.size()>;

struct Requirement {
  std::string standard;  ///< As typed, like the next.
  std::string use;
  std::string title;  ///< Such as "DIN 18041, teaching (A3)".
  double volume;      ///< m³.
  double target;      ///< Seconds, like the next two.
  Octaves shortest;   ///< 0 where the standard sets only a limit; no_value in an octave that it leaves open.
  Octaves longest;
  bool occupied;  ///< It holds with people in the room.
};

std::vector<std::string> standard_names();
std::vector<std::string> use_names();

/// Without a `standard`, it is the first that knows the use. Throws UsageError if the standard has no such use, or
/// does not cover the volume.
Requirement requirement_for(const std::string& standard, const std::string& use, double volume);

}  // namespace rt60::command

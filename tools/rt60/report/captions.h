#pragma once

// What a result means, in the report's sentences.

#include <array>
#include <string>

#include "results/result.h"

namespace rt60::command {

/// Reverberation times in seconds that suit a use of a room. They are rules of thumb, but for the classroom's limit.
struct Use {
  const char* name;
  double shortest;
  double longest;
};

inline constexpr double classroom_limit = 0.6;  ///< ANSI S12.60, for up to 283 m³.

inline constexpr std::array<Use, 7> uses{{
    {"Voice studio", 0.1, 0.3},
    {"Small classroom", 0.3, classroom_limit},
    {"Meeting or living room", 0.4, 0.7},
    {"Lecture hall, theatre", 0.7, 1.2},
    {"Chamber music", 1.2, 1.7},
    {"Symphony orchestra", 1.7, 2.2},
    {"Choir, organ", 2.0, 3.0},
}};

/// What was measured, and how.
std::string describe_source(const Result& result);
/// How the room sounds, and how it stands to the classroom's limit; or why there is no result.
std::string describe_meaning(const Result& result);
/// How far the result can be relied on.
std::string describe_caveat(const Result& result);

}  // namespace rt60::command

#pragma once

#include <cstddef>
#include <optional>

#include "decay/integral.h"
#include "dsp/line_fit.h"

namespace rt60::decay {

/// Where a decay ends. Levels are in dB of the energy of one entry.
struct Tail {
  std::size_t end = 0;  ///< The entry at which it meets the noise, or the record's end.
  Line late;            ///< The late decay, against seconds. Its slope is negative.
  double floor = 0;     ///< The level at `end`.
  double range = 0;     ///< dB from the peak of the smoothed response down to `floor`.
  bool cut = false;     ///< The record stops while the sound is still falling, so no noise was seen.
};

/// Lundeby's iteration. Empty if the response does not fall by 10 dB or so before it ends.
std::optional<Tail> find_tail(const Integral& integral);

}  // namespace rt60::decay

#pragma once

// The speech transmission index of a room alone, by IEC 60268-16's indirect method: no noise, and no masking.

#include <span>

#include "decay/curve.h"

namespace rt60::schroeder {

/// One octave's modulation transfer index, from 0 to 1.
[[nodiscard]] double transfer_index(const decay::Curve& curve);

/// From the indices of bands that are octaves. Those from 250 Hz to 4 kHz must have one, or it is no_value; they stand
/// in for 125 Hz and 8 kHz, which small loudspeakers and low rates leave out.
[[nodiscard]] double transmission_index(std::span<const double> centres, std::span<const double> indices);

}  // namespace rt60::schroeder

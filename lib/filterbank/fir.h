#pragma once

#include <cstddef>
#include <vector>

#include "filterbank/filter.h"
#include "filterbank/layout.h"

namespace rt60::filterbank {

/// Taps on each side of the middle one, in the filters of fir_bank().
[[nodiscard]] std::size_t fir_half_length(const std::vector<Band>& bands, int rate);

/// Constant-Q, linear-phase bands, 6 dB down at their edges. Each is the difference of two Parks-McClellan low-passes,
/// so neighbours add up exactly.
[[nodiscard]] Design fir_bank(const std::vector<Band>& bands, int rate);

}  // namespace rt60::filterbank

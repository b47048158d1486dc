#pragma once

#include <cstddef>
#include <vector>

#include "filterbank/filter.h"

namespace rt60::filterbank {

/// The first `frames` frames that a filter with one input gives for a unit impulse.
[[nodiscard]] std::vector<float> impulse_response(const Design& design, std::size_t frames);

/// The FIR filter that undoes the gain and phase of `path`, a filter with one input and one output whose response
/// lasts about `ring` frames. What `path` all but removes stays removed. Its latency leaves out that of `path`.
[[nodiscard]] Design equaliser(const Design& path, std::size_t ring, int rate);

}  // namespace rt60::filterbank

#pragma once

#include <cstddef>
#include <vector>

#include "dsp/biquad.h"
#include "filterbank/filter.h"
#include "filterbank/layout.h"

namespace rt60::filterbank {

/// The filter of each band of an octave, third-octave, Butterworth, complementary or gammatone bank.
/// With `zero_phase`, octaves and thirds are in class 1 after two passes instead of one.
[[nodiscard]] std::vector<Sections> band_filters(Type type, const std::vector<Band>& bands, int rate,
                                                 bool zero_phase = false);

/// Frames after which the slowest of `filters` has given all but -70 dB of its impulse response.
[[nodiscard]] std::size_t ring_frames(const std::vector<Sections>& filters);

[[nodiscard]] Design causal_bank(const std::vector<Sections>& filters);

/// Filters forwards, then backwards in overlapping blocks: no phase, and twice the attenuation in dB.
/// The latency is about twice ring_frames().
[[nodiscard]] Design zero_phase_bank(const std::vector<Sections>& filters);

}  // namespace rt60::filterbank

#pragma once

#include <span>

#include "cepstrum/band_meter.h"

namespace rt60::cepstrum {

/// A sample that a sequencer plays again on the beat is, to the cepstrum, an echo. A room's cepstrum dies away
/// steadily, so whatever rises above its course is such a repeat, or a single echo that is no part of the decay.
///
/// Brings those peaks of `cepstrum` (response_size quefrencies), whose energy is `envelope`, down to that course.
/// Returns how far the highest stood above it, in dB: about 3 where there are none.
double remove_repeats(std::span<float> cepstrum, const Envelope& envelope);

}  // namespace rt60::cepstrum

#pragma once

#include <cstddef>
#include <vector>

#include "filterbank/filter.h"
#include "filterbank/settings.h"

/// Löllmann and Vary's allpass-warped banks, as polyphase networks: a chain of allpass filters in place of delays, the
/// prototype's taps folded to one value for each band, and a cosine transform. Nothing is decimated.
namespace rt60::filterbank {

/// The prototype low-pass, scaled so that a band has unit gain at its centre. For M bands the DCT's has 2 M taps. The
/// DFT then has 2 (M - 1) channels, and its prototype twice as many taps.
[[nodiscard]] std::vector<double> warped_prototype(const Settings& settings);

/// A complex band of the DFT comes out as twice its real part, which is that band plus its mirror image at negative
/// frequencies: a real signal with the energy that the input has there.
[[nodiscard]] Design warped_analysis(const Settings& settings, int rate);

/// From bands to audio. After the analysis this leaves a chain of allpass filters, for an equaliser to undo.
[[nodiscard]] Design warped_synthesis(const Settings& settings, int rate);

/// Frames for which the analysis and synthesis ring.
[[nodiscard]] std::size_t warped_ring_frames(const Settings& settings, int rate);

}  // namespace rt60::filterbank

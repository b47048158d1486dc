#pragma once

#include <cstddef>
#include <vector>

namespace rt60 {

/// A linear-phase low-pass of 2 * `half_length` + 1 taps with the least peak error, by Parks and McClellan's exchange.
/// The edges are in cycles a sample, 0 < `pass` < `stop` < 0.5. Returns the taps from the middle one outwards.
std::vector<double> equiripple_lowpass(std::size_t half_length, double pass, double stop);

/// The gain of such a filter at `frequency` cycles a sample, without its delay.
double symmetric_gain(const std::vector<double>& half_taps, double frequency);

}  // namespace rt60

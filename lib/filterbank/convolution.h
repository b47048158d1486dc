#pragma once

#include <cstddef>
#include <vector>

#include "filterbank/filter.h"

namespace rt60::filterbank {

/// Runs one signal through FIR filters of equal length, one for each output, by partitioned fast convolution.
/// `origin` is the tap that stands for no delay; the taps before it count as latency.
[[nodiscard]] Design convolution(const std::vector<std::vector<float>>& kernels, std::size_t origin);

}  // namespace rt60::filterbank

#pragma once

#include <string>
#include <vector>

namespace rt60 {

/// A different name for each band: its nominal frequency in Hz (IEC 61260) if all are octaves or thirds, such as "31.5"
/// or "1000", and otherwise its rounded centre.
std::vector<std::string> band_names(const std::vector<double>& centres);

}  // namespace rt60

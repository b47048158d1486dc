#pragma once

#include <string_view>

#include "network/archive.h"

namespace rt60::network {

/// The `built_in` weights, or NAME.bin if the folder that the variable RT60_LAB_WEIGHTS names has it. That variable is
/// for the lab and the tests, and no part of the product. Throws Error if it names no folder.
Archive candidate_or(std::string_view name, std::string_view built_in);

}  // namespace rt60::network

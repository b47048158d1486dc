#pragma once

#include <string>

#include "core/estimate.h"

namespace rt60::api {

/// One JSON object with the keys that `rt60 estimate` prints, and every digit. `seconds` is the input's length.
std::string to_json(const Estimate& estimate, const std::string& method, double seconds);

}  // namespace rt60::api

#pragma once

#include <string>

#include "methods/methods.h"

namespace rt60::test {

/// The part of a launch line that takes plain audio to the method's estimate.
inline std::string launch_of(const Method& method) {
  std::string line;
  for (const std::string& element : method.elements()) {
    line += (line.empty() ? "" : " ! ") + element;
  }
  return line;
}

}  // namespace rt60::test

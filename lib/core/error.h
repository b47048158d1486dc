#pragma once

#include <stdexcept>

namespace rt60 {

/// A format or setting that cannot work. `what()` is a sentence for the user that names the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace rt60

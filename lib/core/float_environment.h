#pragma once

#include <cfenv>
#include <optional>

namespace rt60 {

/// Gives the thread our floating-point environment while in scope: rounding to nearest, no traps, and denormal numbers
/// taken as zero, since a recursive filter fed silence would otherwise stay on them and crawl. The thread is the host
/// program's, so its own modes and exception flags are put back afterwards.
///
/// Estimator and Processor hold one while they work on audio. A host's entry points hold one around all else that they
/// ask of the library, but never while they call back into the program.
class FloatEnvironment {
 public:
  FloatEnvironment();
  ~FloatEnvironment();
  FloatEnvironment(const FloatEnvironment&) = delete;
  FloatEnvironment& operator=(const FloatEnvironment&) = delete;

 private:
  std::fenv_t hosts_{};
  std::optional<unsigned> hosts_mxcsr_;  // In its place, where that register is all that has to change.
};

}  // namespace rt60

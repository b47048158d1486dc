#pragma once

namespace rt60::test {

/// How often `new`, Eigen and FFTW have asked for memory so far, in any thread. Link allocations.cpp to have it.
long allocations();

}  // namespace rt60::test

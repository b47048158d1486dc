#pragma once

#include "cepstrum/settings.h"

namespace rt60::cepstrum {

/// Seconds to seconds.
struct Quadratic {
  double constant = 0;
  double linear = 1;
  double square = 0;

  [[nodiscard]] double operator()(double x) const { return constant + (linear + square * x) * x; }
};

struct Polynomials {
  Quadratic rt60;
  Quadratic edt;
};

Polynomials polynomials(Mapping mapping);

}  // namespace rt60::cepstrum

#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

namespace rt60 {

/// (b0 + b1/z + b2/z²) / (1 + a1/z + a2/z²). The default passes its input.
struct Biquad {
  double b0 = 1, b1 = 0, b2 = 0, a1 = 0, a2 = 0;
};

/// Second-order sections in series.
using Sections = std::vector<Biquad>;

/// The complex gain at `frequency` Hz.
std::complex<double> response(const Sections& sections, double frequency, double rate);

/// Runs one signal through sections, in double precision, so poles may lie very near z = 1.
class Cascade {
 public:
  explicit Cascade(const Sections& sections);

  double step(double x) {
    for (Stage& stage : stages_) {
      const double y = stage.c.b0 * x + stage.s1;
      stage.s1 = stage.c.b1 * x - stage.c.a1 * y + stage.s2;
      stage.s2 = stage.c.b2 * x - stage.c.a2 * y;
      x = y;
    }
    return x;
  }

  /// Filters in place.
  void process(std::span<float> samples);
  void reset();

 private:
  struct Stage {
    Biquad c;
    double s1 = 0, s2 = 0;
  };
  std::vector<Stage> stages_;
};

}  // namespace rt60

#include "dsp/butterworth.h"

#include <cmath>
#include <numbers>

#include "core/error.h"

namespace rt60::butterworth {
namespace {

using Complex = std::complex<double>;
using std::numbers::pi;

/// The analogue frequency that s = (z - 1) / (z + 1) maps to `frequency`.
double prewarp(double frequency, double rate) {
  if (!(frequency > 0 && frequency < rate / 2)) {
    throw Error("A filter's edge must lie between 0 Hz and half the sample rate.");
  }
  return std::tan(pi * frequency / rate);
}

/// Pole `k` of the prototype, in the upper half plane for 2k + 1 < order and real for 2k + 1 = order.
Complex prototype_pole(int k, int order) { return std::polar(1.0, pi * (2 * k + 1 + order) / (2 * order)); }

Complex bilinear(Complex s) { return (1.0 + s) / (1.0 - s); }

/// A section with the digital poles `p` and `q` and the given numerator, scaled to a gain of one at `unity` Hz.
Biquad section(Complex p, Complex q, double b1, double b2, double unity, double rate) {
  Biquad c{1, b1, b2, -(p + q).real(), (p * q).real()};
  const double gain = 1 / std::abs(response({c}, unity, rate));
  c.b0 *= gain;
  c.b1 *= gain;
  c.b2 *= gain;
  return c;
}

/// Low-pass and high-pass share their poles; `sign` puts the zeros at z = -sign.
Sections one_edge(int order, double cutoff, double rate, double sign) {
  const double unity = sign > 0 ? 0 : rate / 2;
  Sections sections;
  for (int k = 0; 2 * k < order; ++k) {
    const Complex p = bilinear(prewarp(cutoff, rate) * prototype_pole(k, order));
    sections.push_back(2 * k + 1 == order ? section(p, 0, sign, 0, unity, rate)
                                          : section(p, std::conj(p), 2 * sign, 1, unity, rate));
  }
  return sections;
}

}  // namespace

Sections lowpass(int order, double cutoff, double rate) { return one_edge(order, cutoff, rate, 1); }

Sections highpass(int order, double cutoff, double rate) { return one_edge(order, cutoff, rate, -1); }

Sections bandpass(int order, double low, double high, double rate) {
  const double w1 = prewarp(low, rate);
  const double w2 = prewarp(high, rate);
  if (w1 >= w2) {
    throw Error("A band's lower edge must lie below its upper edge.");
  }
  const double centre = std::atan(std::sqrt(w1 * w2)) * rate / pi;
  Sections sections;
  for (int k = 0; 2 * k < order; ++k) {
    const Complex half = prototype_pole(k, order) * (w2 - w1) / 2.0;
    const Complex root = std::sqrt(half * half - w1 * w2);
    const Complex p = bilinear(half + root);
    const Complex q = bilinear(half - root);
    if (2 * k + 1 == order) {
      sections.push_back(section(p, q, 0, -1, centre, rate));
    } else {
      sections.push_back(section(p, std::conj(p), 0, -1, centre, rate));
      sections.push_back(section(q, std::conj(q), 0, -1, centre, rate));
    }
  }
  return sections;
}

}  // namespace rt60::butterworth

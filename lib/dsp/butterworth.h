#pragma once

#include "dsp/biquad.h"

/// Butterworth filters by the bilinear transform. Frequencies are the -3 dB points in Hz; each function throws Error
/// unless they lie between 0 and half the rate.
namespace rt60::butterworth {

Sections lowpass(int order, double cutoff, double rate);
Sections highpass(int order, double cutoff, double rate);
/// `order` is that of the low-pass prototype, and the number of sections.
Sections bandpass(int order, double low, double high, double rate);

}  // namespace rt60::butterworth

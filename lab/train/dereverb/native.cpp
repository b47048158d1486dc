// Gives the training code the cues that the dereverberator itself computes, through C functions for ctypes.

#include <algorithm>
#include <array>
#include <complex>
#include <vector>

#include "dereverb/neural/cues.h"
#include "dereverb/neural/drift.h"

namespace {

using namespace rt60;
using namespace rt60::dereverb;
using namespace rt60::dereverb::neural;

constexpr std::size_t targets = 2;

struct Row {
  const float* re;
  const float* im;
};

Row row(const Spectra& spectra, std::size_t channel) { return {spectra.real(channel), spectra.imag(channel)}; }

void read(const std::complex<float>* from, std::size_t channel_stride, Spectra& spectra) {
  for (std::size_t channel = 0; channel < spectra.channels(); ++channel, from += channel_stride) {
    for (std::size_t bin = 0; bin < spectra.bins(); ++bin) {
      spectra.real(channel)[bin] = from[bin].real();
      spectra.imag(channel)[bin] = from[bin].imag();
    }
  }
}

/// Writes one frame of what rt60_examples() calls `spectra`.
float* describe(const std::array<Row, 2 + targets>& rows, std::vector<float>& by_bin, float* to) {
  for (const Row& each : rows) {
    to = std::copy_n(each.im, single_bins, std::copy_n(each.re, single_bins, to));
  }
  for (std::size_t a = 0; a < rows.size(); ++a) {
    for (std::size_t b = 0; b <= a; ++b) {
      if (b < 2 || b == a) {
        for (std::size_t bin = 0; bin < by_bin.size(); ++bin) {
          by_bin[bin] = rows[a].re[bin] * rows[b].re[bin] + rows[a].im[bin] * rows[b].im[bin];
        }
        to = std::copy_n(&band_means(by_bin)[single_bins], bands - single_bins, to);
      }
    }
  }
  return to;
}

}  // namespace

/// `sounds` are the short-time spectra of `channels` that are heard and then of two targets: by sound, frame and bin.
/// Writes for each frame of the last of `passes` through them:
/// - to `cues`, Cues::values();
/// - to `spectra`, rows of 64 values about the first channel heard (X), WPE's prediction of it (P) and the targets (K
///   and C), all without their drift. First come the real and the imaginary parts of each in the single bins, and then
///   the means of the real parts of XX*, PX*, PP*, KX*, KP*, KK*, CX*, CP* and CC* in the wider bands.
extern "C" void rt60_examples(const std::complex<float>* sounds, std::size_t channels, std::size_t frames,
                              std::size_t bins, int passes, float* cues, float* spectra) {
  const Grid grid{.channels = channels, .bins = bins};
  Cues analyser(grid);
  Drift heard_drift(grid);
  Drift wanted_drift({.channels = targets, .bins = bins});
  Spectra heard(channels, bins);
  Spectra wanted(targets, bins);
  std::vector<float> by_bin(bins);
  for (int pass = 1; pass <= passes; ++pass) {
    analyser.reset();
    for (std::size_t frame = 0; frame < frames; ++frame) {
      read(sounds + frame * bins, frames * bins, heard);
      heard_drift.take_out(heard);
      analyser.analyse(heard);
      if (pass == passes) {
        read(sounds + (channels * frames + frame) * bins, frames * bins, wanted);
        wanted_drift.take_out(wanted);
        cues = std::ranges::copy(analyser.values(), cues).out;
        spectra =
            describe({row(heard, 0), row(analyser.predicted(), 0), row(wanted, 0), row(wanted, 1)}, by_bin, spectra);
      }
    }
  }
}

extern "C" std::size_t rt60_band_edge(std::size_t band) { return band_edges.at(band); }

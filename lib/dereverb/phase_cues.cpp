#include "dereverb/phase_cues.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace rt60::dereverb {

PhaseCues::PhaseCues(std::size_t channels, std::size_t bins)
    : last_(channels, bins),
      advance_(1, bins),
      last_advance_(1, bins),
      scratch_(padded(bins)),
      rise_(bins),
      regularity_(bins) {}

void PhaseCues::reset() {
  last_.clear();
  advance_.clear();
}

void PhaseCues::update(const Spectra& spectra, std::span<const float> power, float floor) {
  find_rise(spectra, power, floor);
  find_regularity(spectra, power, floor);
}

void PhaseCues::find_rise(const Spectra& spectra, std::span<const float> power, float floor) {
  const std::size_t pairs = rise_.size() - 1;
  std::vector<float>& turns = scratch_;  // From each bin to the next.
  std::ranges::fill(turns, 0.0F);
  for (std::size_t channel = 0; channel < spectra.channels(); ++channel) {
    const float* re = spectra.real(channel);
    const float* im = spectra.imag(channel);
    for (std::size_t bin = 0; bin < pairs; ++bin) {
      turns[bin] += re[bin] * im[bin + 1] - im[bin] * re[bin + 1];
    }
  }
  const float share = 1 / static_cast<float>(spectra.channels());
  for (std::size_t bin = 1; bin < pairs; ++bin) {
    rise_[bin] = share * (turns[bin - 1] + turns[bin]) / (power[bin] + (power[bin - 1] + power[bin + 1]) / 2 + floor);
  }
}

void PhaseCues::find_regularity(const Spectra& spectra, std::span<const float> power, float floor) {
  const std::size_t bins = regularity_.size();
  std::vector<float>& scales = scratch_;
  for (std::size_t bin = 0; bin < bins; ++bin) {
    scales[bin] = 1 / std::sqrt((power[bin] + floor) * static_cast<float>(spectra.channels()));
  }
  std::swap(advance_, last_advance_);
  advance_.clear();
  for (std::size_t channel = 0; channel < spectra.channels(); ++channel) {
    for (std::size_t bin = 0; bin < bins; bin += lanes) {
      const Lanes re = load(spectra.real(channel) + bin) * load(&scales[bin]);
      const Lanes im = load(spectra.imag(channel) + bin) * load(&scales[bin]);
      const Lanes last_re = load(last_.real(channel) + bin);
      const Lanes last_im = load(last_.imag(channel) + bin);
      store(advance_.real(0) + bin, load(advance_.real(0) + bin) + re * last_re + im * last_im);
      store(advance_.imag(0) + bin, load(advance_.imag(0) + bin) + im * last_re - re * last_im);
      store(last_.real(channel) + bin, re);
      store(last_.imag(channel) + bin, im);
    }
  }
  for (std::size_t bin = 0; bin < bins; ++bin) {
    regularity_[bin] =
        advance_.real(0)[bin] * last_advance_.real(0)[bin] + advance_.imag(0)[bin] * last_advance_.imag(0)[bin];
  }
}

}  // namespace rt60::dereverb

#include "coherence/frames.h"

#include <algorithm>
#include <numbers>

#include "dsp/butterworth.h"

namespace rt60::coherence {
namespace {

constexpr std::size_t bands = std::tuple_size_v<Energies>;

BiquadBank make_bank() {
  const auto octave = [](double centre) {
    return butterworth::bandpass(3, centre / std::numbers::sqrt2, centre * std::numbers::sqrt2, rate);
  };
  return BiquadBank({butterworth::bandpass(3, 300, 3200, rate), octave(500), octave(1000)});
}

}  // namespace

void InterauralSums::merge(const InterauralSums& other) {
  left += other.left;
  right += other.right;
  cross += other.cross;
}

bool InterauralSums::is_mono() const {
  // Reverberation differs from ear to ear, so even a source straight ahead stays short of the first limit; and no
  // head shades one ear by 40 dB.
  return cross * cross > 0.998 * left * right || std::min(left, right) < 1e-4 * std::max(left, right);
}

FrameMeter::FrameMeter() : banks_{make_bank(), make_bank()} {}

InterauralSums FrameMeter::measure(BinauralFrame& frame) {
  std::array<float, frame_size * bands> left;
  std::array<float, frame_size * bands> right;
  banks_[0].split(frame.ears[0], left);
  banks_[1].split(frame.ears[1], right);
  Energies energies{};
  InterauralSums likeness;
  for (std::size_t at = 0; at < left.size(); at += bands) {
    for (std::size_t band = 0; band < bands; ++band) {
      energies[band] += left[at + band] * left[at + band] + right[at + band] * right[at + band];
    }
    const double l = left[at + broadband];
    const double r = right[at + broadband];
    likeness.left += l * l;
    likeness.right += r * r;
    likeness.cross += l * r;
  }
  frame.energies = energies;
  return likeness;
}

void FrameMeter::reset() {
  for (BiquadBank& bank : banks_) {
    bank.reset();
  }
}

double mean_energy(std::span<const BinauralFrame> frames, std::size_t band) {
  double total = 0;
  for (const BinauralFrame& frame : frames) {
    total += frame.energies[band];
  }
  return total / static_cast<double>(frames.size());
}

}  // namespace rt60::coherence

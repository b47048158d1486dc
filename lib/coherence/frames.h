#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "coherence/settings.h"
#include "dsp/biquad_bank.h"

namespace rt60::coherence {

/// The bands in which energy is followed, as indices of Energies.
inline constexpr std::size_t broadband = 0;                 ///< 300 Hz to 3.2 kHz.
inline constexpr std::array<std::size_t, 2> octaves{1, 2};  ///< 500 Hz and 1 kHz.
/// Sums of squares over both ears.
using Energies = std::array<float, 3>;

/// Sums of products of the two ears' signals, which tell whether they are really two.
struct InterauralSums {
  double left = 0;
  double right = 0;
  double cross = 0;

  void merge(const InterauralSums& other);
  void clear() { *this = {}; }
  /// True if one channel is a scaled or inverted copy of the other, or is dead.
  [[nodiscard]] bool is_mono() const;
};

struct BinauralFrame {
  std::array<std::array<float, frame_size>, 2> ears{};
  Energies energies{};
};

/// Measures frames as they come.
class FrameMeter {
 public:
  FrameMeter();

  /// Sets the energies of `frame`, which follows on from the last one.
  InterauralSums measure(BinauralFrame& frame);
  void reset();

 private:
  std::array<BiquadBank, 2> banks_;
};

/// The mean energy of one band. `frames` is not empty.
double mean_energy(std::span<const BinauralFrame> frames, std::size_t band);

}  // namespace rt60::coherence

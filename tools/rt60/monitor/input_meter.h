#pragma once

#include <cstdint>
#include <deque>
#include <limits>
#include <span>

namespace rt60::command {

enum class InputState : std::uint8_t { ok, clipping, faint, lost };

/// Levels are in dB of full scale, and minus infinity for digital silence.
struct InputLevel {
  InputState state = InputState::lost;
  double level = -std::numeric_limits<double>::infinity();  ///< The mean square, over all channels.
  double peak = level;
};

/// The level of the last few seconds of live audio.
class InputMeter {
 public:
  /// `samples` last `seconds`.
  void add(std::span<const float> samples, double seconds);

  /// The levels of the last `seconds`. Clipping is remembered for 2 s at least. The input is faint while something goes
  /// on in the room and nothing so far has been loud enough; a quiet room says nothing against the input's gain.
  [[nodiscard]] InputLevel read(double seconds) const;

 private:
  struct Block {
    double seconds = 0;
    double energy = 0;  // The mean square times `seconds`.
    double peak = 0;
  };

  [[nodiscard]] Block last(double seconds) const;
  [[nodiscard]] bool is_lively(double seconds) const;

  std::deque<Block> blocks_;  // The newest first.
  bool loud_enough_ = false;
};

}  // namespace rt60::command

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "schroeder/energy_record.h"
#include "schroeder/figures.h"
#include "schroeder/response_analyser.h"

namespace rt60::schroeder {

/// ISO 3382-2's interrupted noise method, on one channel. It waits for steady noise that is switched off, and fits the
/// level's fall. Decays of the same noise are averaged, since each one scatters. Only the constructor allocates.
class InterruptedNoise {
 public:
  /// `step` is the seconds between calls of add(): about 10 ms.
  InterruptedNoise(Bands bands, DecayFit mode, double step);

  /// Takes each band's mean energy over a step. True if that completes a decay.
  bool add(std::span<const double> energies);
  /// The same for a decay in progress. What follows does not join on.
  bool stop();
  void reset();

  [[nodiscard]] bool falling() const { return state_ == State::falling; }
  /// Seconds since the noise was steady, while falling.
  [[nodiscard]] double age() const { return static_cast<double>(record_.size() - steady_end_) * record_.step(); }
  /// Of the decays so far. Its onset, the latest switching off, is counted from the call that completed it.
  [[nodiscard]] const Response& response() const { return response_; }

 private:
  enum class State : std::uint8_t { waiting, steady, falling };

  [[nodiscard]] double level(std::size_t first, std::size_t last) const;
  [[nodiscard]] std::size_t rows_above(double decibels, std::size_t last) const;
  void await_noise();
  bool follow(double level);
  bool finish(std::size_t last);
  [[nodiscard]] bool was_noise(std::size_t first, std::size_t last) const;
  void add_to_mean(std::size_t first_steady, std::size_t last_steady, std::size_t first, std::size_t last);
  [[nodiscard]] Figures figures_of(std::size_t band) const;
  void analyse();

  Bands bands_;
  DecayFit mode_;
  EnergyRecord record_;
  std::vector<float> row_;
  State state_ = State::waiting;
  std::size_t into_block_ = 0;
  double loudest_ = 0;  // Of the blocks so far, fading.
  double steady_level_ = 0;
  std::size_t steady_blocks_ = 0;
  std::size_t steady_end_ = 0;  // Rows, like the next.
  std::size_t last_fall_ = 0;
  double lowest_ = 0;  // The level at last_fall_.

  // Each band's energy against its steady level, row by row, as a mean over the decays that lasted so long.
  std::vector<float> means_;
  std::vector<std::uint16_t> counts_;
  double mean_level_ = 0;  // The steady level of those decays; 0 if there are none.
  std::size_t rows_since_ = 0;
  std::vector<double> values_;
  Response response_;
};

}  // namespace rt60::schroeder

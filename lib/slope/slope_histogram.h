#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "dsp/histogram.h"
#include "dsp/sliding_line.h"
#include "dsp/windowed.h"

namespace rt60::slope {

inline constexpr double min_regression_window = 0.02;  ///< Seconds.
inline constexpr double max_regression_window = 4;     ///< Seconds.

struct Settings {
  double regression_window = 0;  ///< Seconds; 0 to suit it to the room.
  double percentile = 25;        ///< Of the falling slopes, from the steepest: Grindlay's γ, in per cent.
  double min_fit = 0.7;          ///< The least r² of a line that counts, from 0 to 1.
};

/// Bands from `first` up to, but without, `end`.
struct BandRange {
  std::size_t first = 0;
  std::size_t end = 0;
};

/// The bands whose centres lie from `low` to `high` Hz. It may be empty.
BandRange bands_between(std::span<const double> centres, double low, double high);
/// The bands of the 500 Hz and 1 kHz octaves, or else the nearest one. Plain audio is band 0.
BandRange mid_bands(std::span<const double> centres);

struct Reading {
  double rt60 = 0;               ///< Seconds.
  double regression_window = 0;  ///< Seconds, of the lines that it came from.
};

/// Grindlay's order statistic: lines slide along each band's level, and a percentile of their slopes is the room's.
///
/// No one length of line suits every room. A short one follows the source's own fall and the level's flutter, and a
/// long one does not fit into a pause. So lines of many lengths slide at once, and the answer comes from the length
/// over which the room's decay is about 25 dB. Nothing allocates after the constructor.
class SlopeHistogram {
 public:
  /// `period` is the seconds between sets of levels, and `window` the seconds that count, or 0 for all.
  /// Throws Error if a setting is out of range.
  SlopeHistogram(std::size_t bands, double period, double window, const Settings& settings);

  /// Takes the next level of each band, in dB, at `time` seconds from the start.
  void add(std::span<const double> levels, double time);
  /// No line is fitted across this point.
  void interrupt(double time);
  void clear();

  /// From the slopes of these bands together. Empty if they have not fallen far enough, or often enough.
  [[nodiscard]] std::optional<Reading> read(BandRange bands);

 private:
  /// For each band and length, the reverberation times that the slopes stand for.
  struct Times {
    std::vector<Histogram> histograms;
    void clear();
  };

  [[nodiscard]] std::optional<Reading> read_length(BandRange bands, std::size_t length);
  [[nodiscard]] std::optional<Reading> read_best_length(BandRange bands);

  Settings settings_;
  double period_;
  std::vector<std::size_t> lengths_;  // In levels. The ladder, then the fixed length if there is one.
  std::vector<SlidingLine> lines_;    // For each band and length.
  Windowed<Times> times_;
  Histogram pooled_;
};

}  // namespace rt60::slope

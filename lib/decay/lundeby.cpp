#include "decay/lundeby.h"

#include <algorithm>
#include <limits>

namespace rt60::decay {
namespace {

constexpr double first_block_seconds = 0.01;
constexpr double block_db = 2;  // Lundeby's five blocks for each 10 dB of decay.
constexpr int iterations = 5;
constexpr double margin_db = 7;      // Keeps the late slope clear of the noise, and the noise clear of the decay.
constexpr double late_span_db = 23;  // Of the late slope, above that margin.
constexpr std::size_t least_blocks = 8;

// The response's level in equal blocks.
class Envelope {
 public:
  Envelope(const Integral& integral, double seconds)
      : integral_(&integral),
        length_(std::clamp<std::size_t>(integral.index(seconds), 1, integral.size() / least_blocks)),
        count_(integral.size() / length_) {
    for (std::size_t block = 1; block < count_; ++block) {
      if (energy(block) > energy(peak_)) {
        peak_ = block;
      }
    }
  }

  [[nodiscard]] double peak_level() const { return level(peak_); }

  // The line through the blocks after the peak, from the first at or below `top` until one lies below `bottom`.
  [[nodiscard]] std::optional<Line> falling_line(double top, double bottom) const {
    std::size_t first = peak_;
    while (first < count_ && level(first) > top) {
      ++first;
    }
    LineFit fit;
    std::size_t block = first;
    for (; block < count_ && level(block) >= bottom; ++block) {
      fit.add((static_cast<double>(block) + 0.5) * integral_->time(length_), level(block));
    }
    const std::optional<Line> line = fit.line();
    return block - first >= 3 && line && line->slope < 0 ? line : std::nullopt;
  }

 private:
  [[nodiscard]] double energy(std::size_t block) const {
    return integral_->mean(block * length_, (block + 1) * length_);
  }
  [[nodiscard]] double level(std::size_t block) const { return level_of(energy(block)); }

  const Integral* integral_;
  std::size_t length_;
  std::size_t count_;
  std::size_t peak_ = 0;
};

double time_at(const Line& line, double level) { return (level - line.intercept) / line.slope; }

// What lies lower changes no figure, and is often a fade or rounding noise. A strong direct sound must not lift it into
// the decay, so it is also kept well below the level after that.
double lowest_level(const Integral& integral) {
  const double peak = Envelope(integral, first_block_seconds).peak_level();
  const std::size_t first = integral.index(0.03);
  const std::size_t last = integral.index(0.06);
  return first < last ? std::clamp(level_of(integral.mean(first, last)) - 50, peak - 110, peak - 70) : peak - 70;
}

// A narrow band can dip to the floor for one short block, long before its decay ends; longer blocks bridge the dip.
// The fastest decays, though, are over within three blocks of the usual length.
std::optional<Line> first_line(const Integral& integral, double floor) {
  for (const double scale : {1.0, 3.0, 9.0, 0.3}) {
    const Envelope envelope(integral, scale * first_block_seconds);
    if (const auto line = envelope.falling_line(std::numeric_limits<double>::infinity(), floor + 10)) {
      return line;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Tail> find_tail(const Integral& integral) {
  const std::size_t size = integral.size();
  if (size < 2 * least_blocks) {
    return std::nullopt;
  }
  const std::size_t last_tenth = size * 9 / 10;
  const double lowest = lowest_level(integral);
  const auto floor_from = [&](std::size_t first) { return std::max(level_of(integral.mean(first, size)), lowest); };

  Tail tail;
  tail.floor = floor_from(last_tenth);
  const std::optional<Line> first = first_line(integral, tail.floor);
  if (!first) {
    return std::nullopt;
  }
  tail.late = *first;
  double peak = 0;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    const Envelope envelope(integral, block_db / -tail.late.slope);
    tail.floor = floor_from(std::min(integral.index(time_at(tail.late, tail.floor - margin_db)), last_tenth));
    const double bottom = tail.floor + margin_db;
    tail.late = envelope.falling_line(bottom + late_span_db, bottom).value_or(tail.late);
    peak = envelope.peak_level();
  }

  tail.end = std::max<std::size_t>(integral.index(time_at(tail.late, tail.floor)), 1);
  // Within 3 dB of the line, what passed for noise was mostly the decay itself.
  tail.cut = tail.floor < tail.late.at(integral.time((last_tenth + size) / 2)) + 3;
  if (tail.cut) {
    tail.end = size;
    const Envelope envelope(integral, block_db / -tail.late.slope);
    tail.late = envelope.falling_line(tail.floor + late_span_db, lowest).value_or(tail.late);
    tail.floor = std::min(tail.floor, tail.late.at(integral.time(size)));
  }
  tail.range = peak - tail.floor;
  return tail;
}

}  // namespace rt60::decay

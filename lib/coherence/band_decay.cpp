#include "coherence/band_decay.h"

#include <algorithm>
#include <cmath>

namespace rt60::coherence {
namespace {

constexpr std::size_t envelope_points = 12;  // Few, so that a narrow band's scatter averages out.
constexpr double top_db = -5;
constexpr double fixed_span_db = 20;
constexpr double least_span_db = 15;
constexpr double bottom_db = -35;   // That of T30, the figure aimed at.
constexpr double clearance_db = 3;  // Over the curve's end, which rests on an extrapolation.
// How far above its lowest level a variable line may end. Many rooms' decays bend, and given more freedom the best
// correlation is that of their early part, which is not the T30 aimed at.
constexpr double freedom_db = 5;

// The line from entry `first` whose end, between two levels, gives the best correlation.
std::optional<double> straightest(const decay::Curve& curve, std::size_t first, double highest, double lowest) {
  LineFit points;
  std::optional<Line> best;
  for (std::size_t index = first; index < curve.tail().end; ++index) {
    const double time = curve.integral().time(index);
    const double level = curve.level(time);
    if (level < lowest) {
      break;
    }
    points.add(time, level);
    const std::optional<Line> line = level <= highest && index >= first + 3 ? points.line() : std::nullopt;
    if (line && line->correlation < (best ? best->correlation : 0)) {
      best = line;
    }
  }
  return best ? std::optional(-60 / best->slope) : std::nullopt;
}

}  // namespace

BandDecay::BandDecay() : energy_(most_frames), integral_(most_frames) {}

void BandDecay::assign(const Segment& segment, std::size_t band, std::size_t peak) {
  const std::size_t size = segment.frames.size();
  for (std::size_t index = 0; index < size; ++index) {
    energy_[index] = segment.frames[index].energies[band] - segment.floor[band];
  }
  // What sounded before the onset is no part of this event.
  std::fill_n(energy_.begin(), lead_frames - 1, 0.F);
  integral_.assign(std::span(energy_).first(size), frame_seconds);

  const double floor = std::max<double>(segment.floor[band], deepest_floor * segment.frames[peak].energies[broadband]);
  std::size_t end = peak;
  while (end + smoothing_frames <= size && integral_.mean(end, end + smoothing_frames) > floor) {
    ++end;
  }
  end = end + smoothing_frames <= size ? end + smoothing_frames / 2 : size;
  integral_.assign(std::span(energy_).first(end), frame_seconds);
}

std::optional<Line> BandDecay::envelope_line(std::size_t first) const {
  const std::size_t frames = integral_.size() - std::min(first, integral_.size());
  const std::size_t count = std::min(envelope_points, frames / 2);
  LineFit points;
  for (std::size_t point = 0; point < count; ++point) {
    const std::size_t from = first + frames * point / count;
    const std::size_t to = first + frames * (point + 1) / count;
    if (const double energy = integral_.mean(from, to); energy > 0) {
      points.add(integral_.time(from + to) / 2, decay::level_of(energy));
    }
  }
  return count >= 3 ? points.line() : std::nullopt;
}

std::optional<double> BandDecay::rt60(std::size_t diffuse, Limits limits) const {
  const std::size_t end = integral_.size();
  // The curve is completed by the slope of the last two thirds. Cut off plainly it would bend down, and read short.
  const std::optional<Line> late = envelope_line((2 * diffuse + end) / 3);
  if (!late || !(late->slope < 0)) {
    return std::nullopt;
  }
  const decay::Curve curve(integral_, {.end = end, .late = *late});
  const double top = std::min(top_db, curve.level(integral_.time(diffuse)));
  const double clear = curve.level(integral_.time(end)) + clearance_db;
  if (limits == Limits::variable) {
    const double lowest = std::max(clear, std::min(bottom_db, top - fixed_span_db));
    const double highest = std::min(top - least_span_db, lowest + freedom_db);
    return straightest(curve, std::max(diffuse, curve.reaches(top)), highest, lowest);
  }
  const std::optional<decay::Fit> fit = curve.fit(top, top - fixed_span_db);
  return fit && top - fixed_span_db >= clear ? std::optional(fit->seconds) : std::nullopt;
}

}  // namespace rt60::coherence

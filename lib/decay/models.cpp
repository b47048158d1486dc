#include "decay/models.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

namespace rt60::decay {
namespace {

constexpr double least_range_db = 25;
constexpr double least_fall_db = 15;  // Of the curve, within the fitted stretch.
constexpr double span_db = 30;        // That of T30, so that a bent decay gives much the same figure.
constexpr std::size_t most_points = 96;
constexpr double search_factor = 4;  // How far either way from the straight line's time the answer is sought.

using Points = std::array<double, most_points>;

// The entries from `first` up to `last`, in at most most_points blocks.
struct BlockEnergies {
  BlockEnergies(const Integral& integral, std::size_t first, std::size_t last)
      : first(first),
        length((last - first) / most_points + 1),
        count((last - first) / length),
        seconds(integral.time(length)) {}

  [[nodiscard]] std::size_t start(std::size_t block) const { return first + block * length; }
  // The energy's fall over each block.
  [[nodiscard]] double ratio(double rt60) const { return std::pow(10, -6 * seconds / rt60); }

  std::size_t first;
  std::size_t length;
  std::size_t count;
  double seconds;
};

// The part of the response to fit, and the straight line through its decay.
struct Stretch {
  std::size_t first = 0;
  std::size_t last = 0;
  Fit line;
};

std::optional<Stretch> choose_stretch(const Curve& curve) {
  const Integral& integral = curve.integral();
  const Tail& tail = curve.tail();
  // The model has no direct sound, and even the last of its ringing would pull at the fit.
  const double top = std::min(curve.top(), curve.level(2 * curve.direct()));
  const double bottom = std::max(top - span_db, curve.level(integral.time(tail.end)) + 5);
  const std::optional<Fit> line = curve.fit(top, bottom);
  if (!line || tail.range < least_range_db || top - bottom < least_fall_db) {
    return std::nullopt;
  }
  // The model has to see the noise where it matters. Where it does not, going on would only weigh the late decay.
  const bool clean = curve.reaches(top - span_db - 15) < tail.end;
  const std::size_t last = clean ? curve.reaches(bottom - 5) : std::min(integral.size(), 2 * tail.end);
  return Stretch{curve.reaches(top), last, *line};
}

struct Mixture {
  double decay;
  double noise;
  double squares;
};

// The amounts of `decay` and `noise`, not negative, that come nearest to `data` when each residual is divided by
// `scale`.
Mixture fit_mixture(const Points& data, const Points& decay, const Points& noise, const Points& scale,
                    std::size_t count) {
  double dd = 0, dn = 0, nn = 0, dy = 0, ny = 0, yy = 0;
  for (std::size_t point = 0; point < count; ++point) {
    const double d = decay[point] / scale[point];
    const double n = noise[point] / scale[point];
    const double y = data[point] / scale[point];
    dd += d * d;
    dn += d * n;
    nn += n * n;
    dy += d * y;
    ny += n * y;
    yy += y * y;
  }
  const double determinant = dd * nn - dn * dn;
  double a = (dy * nn - ny * dn) / determinant;
  double b = (ny * dd - dy * dn) / determinant;
  if (!(a > 0 && b >= 0)) {
    a = dy / dd;
    b = 0;
  }
  return {a, b, std::max(yy - a * dy - b * ny, 0.0)};
}

Points powers(double ratio) {
  Points result{1};
  for (std::size_t point = 1; point < most_points; ++point) {
    result[point] = result[point - 1] * ratio;
  }
  return result;
}

// The decay time of least `cost`: a coarse grid, then golden sections. A minimum at the edge is no minimum.
template <typename Cost>
std::optional<double> minimise(double shortest, double longest, const Cost& cost) {
  constexpr int grid = 12;
  constexpr double precision = 1e-4;
  const auto seconds = [&](double place) { return shortest * std::pow(longest / shortest, place); };
  double best = 0;
  double least = std::numeric_limits<double>::infinity();
  const auto improves = [&](double place) {
    const double value = cost(seconds(place));
    if (!(value < least)) {
      return false;
    }
    best = place;
    least = value;
    return true;
  };
  for (int point = 1; point < grid; ++point) {
    improves(static_cast<double>(point) / grid);
  }
  double low = best - 1.0 / grid;
  double high = best + 1.0 / grid;
  while (high - low > precision) {
    const double before = best;
    const bool upwards = high - best > best - low;
    const double trial = std::lerp(upwards ? high : low, best, 1 / std::numbers::phi);
    if (improves(trial)) {
      (upwards ? low : high) = before;
    } else {
      (upwards ? high : low) = trial;
    }
  }
  return std::min(best, 1 - best) > 10 * precision ? std::optional(seconds(best)) : std::nullopt;
}

}  // namespace

std::optional<Regression> regress_xiang(const Integral& integral, std::size_t first, std::size_t last, double shortest,
                                        double longest) {
  if (last < first + 4 || last > integral.size()) {
    return std::nullopt;
  }
  const BlockEnergies blocks(integral, first, last);
  Points data{};
  Points noise{};
  for (std::size_t point = 0; point < blocks.count; ++point) {
    data[point] = integral.from(blocks.start(point)) - integral.from(blocks.start(blocks.count));
    noise[point] = static_cast<double>(blocks.count - point);
  }
  // The integral's last points sum few samples, so they scatter more than their weights suppose.
  const std::size_t used = blocks.count - blocks.count / 8;
  const auto mixture_for = [&](double seconds) {
    const double ratio = blocks.ratio(seconds);
    const double beyond = std::pow(ratio, blocks.count);
    Points decay = powers(ratio);
    std::ranges::for_each(decay, [&](double& value) { value -= beyond; });
    return fit_mixture(data, decay, noise, data, used);
  };
  const auto seconds = minimise(shortest, longest, [&](double trial) { return mixture_for(trial).squares; });
  if (!seconds) {
    return std::nullopt;
  }
  const Mixture mixture = mixture_for(*seconds);
  return Regression{*seconds, mixture.decay, mixture.noise / static_cast<double>(blocks.length),
                    std::sqrt(mixture.squares / static_cast<double>(used))};
}

std::optional<Fit> fit_xiang(const Curve& curve) {
  const std::optional<Stretch> stretch = choose_stretch(curve);
  if (!stretch) {
    return std::nullopt;
  }
  const auto& [first, last, line] = *stretch;
  const auto regression =
      regress_xiang(curve.integral(), first, last, line.seconds / search_factor, line.seconds * search_factor);
  return regression ? std::optional(Fit{regression->seconds, line.error}) : std::nullopt;
}

std::optional<Fit> fit_likelihood(const Curve& curve) {
  const std::optional<Stretch> stretch = choose_stretch(curve);
  if (!stretch) {
    return std::nullopt;
  }
  const auto& [first, last, line] = *stretch;
  const BlockEnergies blocks(curve.integral(), first, last);
  Points data{};
  Points noise{};
  for (std::size_t point = 0; point < blocks.count; ++point) {
    data[point] = curve.integral().mean(blocks.start(point), blocks.start(point + 1));
    noise[point] = 1;
  }
  const auto seconds = minimise(line.seconds / search_factor, line.seconds * search_factor, [&](double trial) {
    const Points decay = powers(blocks.ratio(trial));
    // Least squares weighted by the last model is Fisher's scoring for the two variances. It starts from 40 dB of
    // range.
    Mixture mixture{1, 1e-4, 0};
    Points model{};
    for (int round = 0; round < 6; ++round) {
      std::ranges::transform(decay, model.begin(), [&](double value) { return mixture.decay * value + mixture.noise; });
      mixture = fit_mixture(data, decay, noise, model, blocks.count);
    }
    double cost = 0;
    for (std::size_t point = 0; point < blocks.count; ++point) {
      cost += std::log(model[point]) + data[point] / model[point];
    }
    return cost;
  });
  return seconds ? std::optional(Fit{*seconds, line.error}) : std::nullopt;
}

}  // namespace rt60::decay

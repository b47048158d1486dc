#include "decay/models.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace rt60::decay {
namespace {

constexpr double least_range_db = 25;
constexpr double least_fall_db = 12;  // Of the curve, within the fitted stretch.
constexpr double span_db = 30;        // That of T30, so that a bent decay gives much the same figure.
constexpr std::size_t most_points = 96;
constexpr double search_factor = 4;  // How far either way from the straight line's time the answer is sought.

using Points = std::array<double, most_points>;

// The part of the response to fit, in `count` blocks of `length` entries.
struct Stretch {
  std::size_t first = 0;
  std::size_t length = 0;
  std::size_t count = 0;
  double block_seconds = 0;
  Fit line;

  [[nodiscard]] std::size_t start(std::size_t block) const { return first + block * length; }
  // The energy's fall over each block, for a decay time of `seconds`.
  [[nodiscard]] double ratio(double seconds) const { return std::pow(10, -6 * block_seconds / seconds); }
};

std::optional<Stretch> choose_stretch(const Curve& curve) {
  const Integral& integral = curve.integral();
  const Tail& tail = curve.tail();
  const double bottom = std::max(curve.top() - span_db, curve.level(integral.time(tail.end)) + 5);
  const std::optional<Fit> line = curve.fit(curve.top(), bottom);
  if (!line || tail.range < least_range_db || curve.top() - bottom < least_fall_db) {
    return std::nullopt;
  }
  // The model has to see the noise where it matters. Where it does not, going on would only weigh the late decay.
  const bool clean = curve.reaches(curve.top() - span_db - 15) < tail.end;
  const std::size_t last = clean ? curve.reaches(bottom - 5) : std::min(integral.size(), 2 * tail.end);
  const std::size_t first = curve.reaches(curve.top());
  const std::size_t length = (last - first) / most_points + 1;
  return Stretch{first, length, (last - first) / length, integral.time(length), *line};
}

// Sets `model` to the a * decay + b * noise, with a and b not negative, that is nearest to `data` when each residual
// is divided by `scale`. Returns the sum of their squares. `model` may be `scale`.
double fit_mixture(const Points& data, const Points& decay, const Points& noise, const Points& scale, std::size_t count,
                   Points& model) {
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
  for (std::size_t point = 0; point < count; ++point) {
    model[point] = a * decay[point] + b * noise[point];
  }
  return yy - a * dy - b * ny;
}

Points powers(double ratio) {
  Points result{1};
  for (std::size_t point = 1; point < most_points; ++point) {
    result[point] = result[point - 1] * ratio;
  }
  return result;
}

// Golden-section search for the decay time of least `cost`. A minimum at the edge is no minimum.
template <typename Cost>
std::optional<Fit> minimise(const Fit& guess, const Cost& cost) {
  const double reach = std::log(search_factor);
  const auto seconds = [&](double x) { return guess.seconds * std::exp(x); };
  double outer = -reach;
  double other = reach;
  double best = std::lerp(outer, other, 1 / std::numbers::phi);
  double least = cost(seconds(best));
  while (std::abs(other - outer) > 1e-3) {
    const double trial = std::lerp(other, outer, 1 / std::numbers::phi);
    if (const double value = cost(seconds(trial)); value < least) {
      other = best;
      best = trial;
      least = value;
    } else {
      outer = other;
      other = trial;
    }
  }
  return std::abs(best) < 0.99 * reach ? std::optional(Fit{seconds(best), guess.error}) : std::nullopt;
}

}  // namespace

std::optional<Fit> fit_xiang(const Curve& curve) {
  const std::optional<Stretch> stretch = choose_stretch(curve);
  if (!stretch) {
    return std::nullopt;
  }
  const Integral& integral = curve.integral();
  const std::size_t count = stretch->count;
  Points data{};
  Points noise{};
  for (std::size_t point = 0; point < count; ++point) {
    data[point] = integral.from(stretch->start(point)) - integral.from(stretch->start(count));
    noise[point] = static_cast<double>(count - point);
  }
  // The integral's last points sum few samples, so they scatter more than their weights suppose.
  const std::size_t used = count - count / 8;
  return minimise(stretch->line, [&](double seconds) {
    const double ratio = stretch->ratio(seconds);
    const double beyond = std::pow(ratio, count);
    Points decay = powers(ratio);
    std::ranges::for_each(decay, [&](double& value) { value -= beyond; });
    Points model{};
    return fit_mixture(data, decay, noise, data, used, model);
  });
}

std::optional<Fit> fit_likelihood(const Curve& curve) {
  const std::optional<Stretch> stretch = choose_stretch(curve);
  if (!stretch) {
    return std::nullopt;
  }
  const std::size_t count = stretch->count;
  Points data{};
  Points noise{};
  for (std::size_t point = 0; point < count; ++point) {
    data[point] = curve.integral().mean(stretch->start(point), stretch->start(point + 1));
    noise[point] = 1;
  }
  return minimise(stretch->line, [&](double seconds) {
    const Points decay = powers(stretch->ratio(seconds));
    // Least squares weighted by the last model is Fisher's scoring for the two variances.
    Points model = decay;
    std::ranges::for_each(model, [](double& value) { value += 1e-4; });
    for (int round = 0; round < 5; ++round) {
      fit_mixture(data, decay, noise, model, count, model);
    }
    double cost = 0;
    for (std::size_t point = 0; point < count; ++point) {
      cost += std::log(model[point]) + data[point] / model[point];
    }
    return cost;
  });
}

}  // namespace rt60::decay

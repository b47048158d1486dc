#include "dsp/remez.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace rt60 {
namespace {

constexpr std::size_t grid_density = 16;  // Points for each ripple.
constexpr int most_exchanges = 40;

double abscissa(double frequency) { return std::cos(2 * std::numbers::pi * frequency); }

struct Point {
  double x;  // The gain is a polynomial in the cosine of the frequency.
  double wanted;
};

// The polynomial whose error at the given points is equal in size and alternates in sign, in barycentric form.
class Alternant {
 public:
  Alternant(const std::vector<Point>& grid, const std::vector<std::size_t>& chosen) {
    double wanted = 0;
    double alternating = 0;
    double sign = 1;
    for (const std::size_t index : chosen) {
      double product = 1;
      for (const std::size_t other : chosen) {
        product *= other == index ? 1 : 2 * (grid[index].x - grid[other].x);  // The 2 keeps the product near 1.
      }
      nodes_.push_back({grid[index].x, grid[index].wanted, 1 / product});
      wanted += grid[index].wanted / product;
      alternating += sign / product;
      sign = -sign;
    }
    double ripple = wanted / alternating;
    for (Node& node : nodes_) {
      node.y -= ripple;
      ripple = -ripple;
    }
  }

  [[nodiscard]] double at(double x) const {
    double numerator = 0;
    double denominator = 0;
    for (const Node& node : nodes_) {
      if (x == node.x) {
        return node.y;
      }
      const double weight = node.weight / (x - node.x);
      numerator += weight * node.y;
      denominator += weight;
    }
    return numerator / denominator;
  }

 private:
  struct Node {
    double x, y, weight;
  };
  std::vector<Node> nodes_;
};

// The largest error of each run of one sign, less the smaller ends if there are more than `count`.
std::vector<std::size_t> extremes(const std::vector<Point>& grid, const Alternant& gain, std::size_t count) {
  std::vector<double> errors;
  std::vector<std::size_t> found;
  for (std::size_t index = 0; index < grid.size(); ++index) {
    const double error = errors.emplace_back(grid[index].wanted - gain.at(grid[index].x));
    if (found.empty() || (error > 0) != (errors[found.back()] > 0)) {
      found.push_back(index);
    } else if (std::abs(error) > std::abs(errors[found.back()])) {
      found.back() = index;
    }
  }
  while (found.size() > count) {
    found.erase(std::abs(errors[found.front()]) < std::abs(errors[found.back()]) ? found.begin() : found.end() - 1);
  }
  return found;
}

}  // namespace

std::vector<double> equiripple_lowpass(std::size_t half_length, double pass, double stop) {
  const std::size_t count = half_length + 2;
  std::vector<Point> grid;
  std::vector<std::size_t> chosen;
  // Starts with points spread evenly over each band, edges included.
  const auto add_band = [&](double low, double high, double wanted, std::size_t points) {
    const std::size_t steps = (points - 1) * grid_density;
    for (std::size_t step = 0; step <= steps; ++step) {
      if (step % grid_density == 0) {
        chosen.push_back(grid.size());
      }
      grid.push_back({abscissa(std::lerp(low, high, static_cast<double>(step) / static_cast<double>(steps))), wanted});
    }
  };
  const auto share = static_cast<std::size_t>(std::lround(static_cast<double>(count) * (pass + stop)));
  const std::size_t in_pass = std::clamp<std::size_t>(share, 2, count - 2);
  add_band(0, pass, 1, in_pass);
  add_band(stop, 0.5, 0, count - in_pass);

  Alternant gain(grid, chosen);
  for (int exchange = 0; exchange < most_exchanges; ++exchange) {
    const std::vector<std::size_t> next = extremes(grid, gain, count);
    if (next == chosen || next.size() < count) {
      break;
    }
    chosen = next;
    gain = Alternant(grid, chosen);
  }

  const auto length = static_cast<double>(2 * half_length + 1);
  std::vector<double> taps(half_length + 1);
  for (std::size_t bin = 0; bin <= half_length; ++bin) {
    const double frequency = static_cast<double>(bin) / length;
    const double value = gain.at(abscissa(frequency)) * (bin == 0 ? 1 : 2) / length;
    for (std::size_t tap = 0; tap <= half_length; ++tap) {
      taps[tap] += value * abscissa(frequency * static_cast<double>(tap));
    }
  }
  return taps;
}

double symmetric_gain(const std::vector<double>& half_taps, double frequency) {
  // Clenshaw's recurrence for a sum of cosines.
  const double x = abscissa(frequency);
  double next = 0;
  double after = 0;
  for (std::size_t tap = half_taps.size() - 1; tap > 0; --tap) {
    const double value = 2 * half_taps[tap] + 2 * x * next - after;
    after = next;
    next = value;
  }
  return half_taps[0] + x * next - after;
}

}  // namespace rt60

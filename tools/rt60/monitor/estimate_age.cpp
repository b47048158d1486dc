#include "monitor/estimate_age.h"

#include <cmath>
#include <utility>

namespace rt60::command {
namespace {

constexpr double rounding = 0.01;  // Seconds. The two clocks agree to a sample.

}  // namespace

void EstimateAge::take(const Result& result) {
  heard_ = result.seconds;
  const double rt60 = result.number("rt60");
  double renewed = heard_ - result.number("age");
  if (const double before = std::exchange(rt60_, rt60); std::isnan(renewed) && !std::isnan(rt60)) {
    renewed = rt60 == before ? renewed_ : heard_;
  }
  if (!(std::abs(renewed - renewed_) < rounding)) {
    away_ = 0;
  }
  renewed_ = renewed;
}

}  // namespace rt60::command

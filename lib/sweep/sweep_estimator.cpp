#include "sweep/sweep_estimator.h"

#include <algorithm>

namespace rt60::sweep {

void relabel(Fields& fields) {
  std::erase_if(fields, [](const auto& field) { return field.first == "onset"; });
  if (const auto signal = std::ranges::find(fields, "signal", &Fields::value_type::first); signal != fields.end()) {
    signal->second = std::string("sweep");
  }
}

SweepEstimator::SweepEstimator(const Setup& setup, const schroeder::Settings& settings)
    : Estimator(setup),
      recorder_(setup.format, [this](const Deconvolved& result) { measure(result); }),
      schroeder_({setup.format}, settings) {}

void SweepEstimator::on_feed(std::span<const float> samples) {
  while (!samples.empty()) {
    const std::size_t count = std::min(samples.size(), recorder_.wanted() * format().channels);
    recorder_.add(samples.first(count));
    samples = samples.subspan(count);
  }
}

void SweepEstimator::on_skip(std::uint64_t frames) {
  recorder_.stop();
  origin_ = position() + frames;
}

void SweepEstimator::measure(const Deconvolved& result) {
  heard_at_ = static_cast<double>(origin_) / format().rate + result.sweep.trajectory.time;
  schroeder_.reset();
  schroeder_.feed(result.response);
  schroeder_.finish();
}

Estimate SweepEstimator::on_read() {
  const double now = static_cast<double>(position()) / format().rate;
  if (!heard_at_ || (setup().window > 0 && now - *heard_at_ > setup().window + longest_response)) {
    return {.status = no_sweep};
  }
  Estimate estimate = schroeder_.read();
  relabel(estimate.fields);
  estimate.status = estimate.status == schroeder::no_impulse ? status::no_decay : estimate.status;
  return estimate;
}

void SweepEstimator::on_reset() {
  recorder_.reset();
  heard_at_.reset();
  origin_ = 0;
}

}  // namespace rt60::sweep

#include "envelope/follower.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/error.h"

namespace rt60::envelope {
namespace {

Format envelope_format(Format format, const Settings& settings) {
  if (format.envelope != Envelope::none) {
    throw Error("rt60envelope needs a waveform but got an envelope. Use only one rt60envelope.");
  }
  if (!(settings.cutoff >= min_cutoff && settings.cutoff <= max_cutoff)) {
    throw Error("The envelope's cutoff must be between 10 and 1000 Hz.");
  }
  if (settings.scale == Envelope::none) {
    throw Error("The envelope's scale must be linear or dB.");
  }
  format.envelope = settings.scale;
  return format;
}

float rectified(float sample) { return std::abs(sample) * (std::numbers::pi_v<float> / 2); }

float in_decibels(float amplitude) {
  return amplitude > 0 ? std::max(lowest_db, 20 / std::numbers::ln10_v<float> * std::log(amplitude)) : lowest_db;
}

}  // namespace

Follower::Follower(const Format& format, const Settings& settings)
    : Processor(format, envelope_format(format, settings)),
      smoother_(settings.cutoff, settings.zero_phase, format.rate, format.channels) {
  if (settings.detector == Detector::hilbert) {
    analytic_.emplace(format.rate, format.channels);
  }
}

std::size_t Follower::latency() const { return (analytic_ ? analytic_->latency() : 0) + smoother_.latency(); }

void Follower::reset() {
  if (analytic_) {
    analytic_->reset();
  }
  smoother_.reset();
}

void Follower::on_process(std::span<const float> in, std::span<float> out) {
  if (analytic_) {
    std::ranges::copy(in, out.begin());
    analytic_->process(out);
  } else {
    std::ranges::transform(in, out.begin(), rectified);
  }
  smoother_.process(out);
  if (output_format().envelope == Envelope::db) {
    std::ranges::transform(out, out.begin(), in_decibels);
  }
}

}  // namespace rt60::envelope

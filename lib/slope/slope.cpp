#include "slope/slope.h"

#include <algorithm>

namespace rt60::slope {
namespace {

constexpr double min_sound_seconds = 1;

}  // namespace

Slope::Slope(const Setup& setup, const Settings& settings)
    : Estimator(setup), levels_(format()), statistic_(format().bands(), levels_.period(), setup.window, settings) {
  require_envelope(format(), "rt60slope");
}

void Slope::on_feed(std::span<const float> samples) {
  const std::size_t channels = format().channels;
  for (std::size_t done = 0; done < samples.size();) {
    const auto part = samples.subspan(done, std::min(samples.size() - done, levels_.missing() * channels));
    done += part.size();
    if (levels_.add(part)) {
      statistic_.add(levels_.levels(), seconds_at(position() + done / channels));
      sound_seconds_ += std::ranges::max(levels_.levels()) > BandLevels::silence ? levels_.period() : 0;
    }
  }
}

void Slope::on_skip(std::uint64_t frames) {
  levels_.reset();
  statistic_.interrupt(seconds_at(position() + frames));
}

void Slope::on_reset() {
  levels_.reset();
  statistic_.clear();
  sound_seconds_ = 0;
}

Estimate Slope::on_read() {
  const std::optional<Reading> overall = statistic_.read(mid_bands(format().band_centres));
  Estimate estimate{.band_centres = format().band_centres};
  for (std::size_t band = 0; band < estimate.band_centres.size(); ++band) {
    // A narrow band's flutter can pass for a decay, so a band counts only where the whole has one.
    const std::optional<Reading> reading = overall ? statistic_.read({band, band + 1}) : std::nullopt;
    estimate.band_rt60.push_back(reading ? reading->rt60 : no_value);
  }
  if (overall) {
    estimate.status = status::ok;
    estimate.rt60 = overall->rt60;
    estimate.fields.emplace_back("regression-window", overall->regression_window);
  } else if (sound_seconds_ >= min_sound_seconds) {
    estimate.status = status::no_decay;
  } else if (sound_seconds_ == 0 && seconds_at(position()) >= levels_.period()) {
    estimate.status = status::silence;  // In dB, silence is not zero.
  }
  return estimate;
}

}  // namespace rt60::slope

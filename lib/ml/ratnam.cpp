#include "ml/ratnam.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"

namespace rt60::ml {
namespace {

constexpr int step_rate = 200;  // Frames a second.
constexpr int band_value_rate =
    2000;  // Behind a filterbank squares are first averaged to this rate, to bound the cost.
constexpr double shortest_rt60 = 0.04;
constexpr double longest_rt60 = 8;
constexpr double dominance = 0.6;     // Of the highest count, for a peak to be the room's.
constexpr double least_share = 0.01;  // Of all frames, within a factor of 1.3 around the peak.

const Settings& checked(const Settings& settings) {
  if (settings.bins < 5 || settings.bins > 400 || !(settings.frame >= 0.02 && settings.frame <= 2)) {
    throw Error("Ratnam's algorithms need 5 to 400 bins and a frame of 0.02 to 2 s.");
  }
  return settings;
}

}  // namespace

void Ratnam::BandHistograms::merge(const BandHistograms& other) {
  for (std::size_t band = 0; band < bands.size(); ++band) {
    bands[band].merge(other.bands[band]);
  }
  frames += other.frames;
}

void Ratnam::BandHistograms::clear() {
  std::ranges::for_each(bands, &Histogram::clear);
  frames = 0;
}

Ratnam::Ratnam(const Setup& setup, const Settings& settings)
    : Estimator(setup),
      value_rate_(setup.format.has_bands() ? band_value_rate : BandEnergies::analysis_rate),
      frame_(std::round(checked(settings).frame * step_rate) / step_rate),
      energies_(setup.format, {band_around(707, 2)}, value_rate_),
      empty_(shortest_rt60, longest_rt60, settings.bins, Histogram::Scale::logarithmic),
      evidence_(setup.window, BandHistograms{std::vector(energies_.bands().size(), empty_)}),
      steps_(energies_.bands().size() * value_rate_ / step_rate) {
  const FrameFitter::Shape shape{static_cast<double>(value_rate_), static_cast<std::size_t>(value_rate_ / step_rate),
                                 static_cast<std::size_t>(std::lround(frame_ * step_rate))};
  while (fitters_.size() < energies_.bands().size()) {
    fitters_.push_back((settings.mode == Mode::online ? make_online_fitter : make_block_fitter)(shape, empty_));
  }
}

void Ratnam::on_feed(std::span<const float> samples) {
  running_ = true;
  const std::size_t step = value_rate_ / step_rate;
  for (auto rest = energies_.process(samples); !rest.empty(); rest = rest.subspan(fitters_.size())) {
    for (std::size_t band = 0; band < fitters_.size(); ++band) {
      steps_[band * step + filled_] = rest[band];
    }
    if (++filled_ < step) {
      continue;
    }
    filled_ = 0;
    evidence_.advance_to(resumed_ + static_cast<double>(steps_done_++) / step_rate);
    const bool silent = std::ranges::all_of(steps_, [](float energy) { return energy == 0; });
    unbroken_ = silent ? 0 : unbroken_ + 1;
    // Until then the frame reaches back over a gap, or into digital silence.
    const bool whole = unbroken_ >= std::lround(frame_ * step_rate);
    evidence_.current().frames += whole ? 1 : 0;
    for (std::size_t band = 0; band < fitters_.size(); ++band) {
      fitters_[band]->advance(std::span(steps_).subspan(band * step, step));
      if (whole) {
        fitters_[band]->count_into(evidence_.current().bands[band]);
      }
    }
  }
}

void Ratnam::on_skip(std::uint64_t frames) {
  if (running_) {
    running_ = false;
    energies_.reset();
  }
  filled_ = 0;
  steps_done_ = unbroken_ = 0;
  resumed_ = static_cast<double>(position() + frames) / format().rate;
  evidence_.advance_to(resumed_);
}

void Ratnam::on_reset() {
  evidence_.clear();
  on_skip(0);
}

double Ratnam::peak(const Histogram& histogram, double frames, double width) const {
  const std::optional<double> found = histogram.lowest_peak(dominance);
  // Steady noise gives slopes too, with this standard deviation in dB a second, and a peak among them.
  const double flutter = 4.34 * std::sqrt(12 / (width * frame_)) / frame_;
  if (!found || 60 / *found < 3 * flutter) {
    return no_value;
  }
  double near = 0;
  for (std::size_t bin = 0; bin < histogram.counts().size(); ++bin) {
    const bool overlaps = histogram.value_at(static_cast<double>(bin)) < *found * 1.14 &&
                          histogram.value_at(static_cast<double>(bin) + 1) > *found / 1.14;
    near += overlaps ? histogram.counts()[bin] : 0;
  }
  // A pile in the last bin is the foot of something beyond it.
  const bool inside = *found < histogram.value_at(static_cast<double>(histogram.counts().size()) - 1);
  return inside && near >= least_share * frames ? *found : no_value;
}

Estimate Ratnam::on_read() {
  const BandHistograms evidence = evidence_.merged();
  const bool enough = evidence.frames >= step_rate;
  std::vector<double> centres;
  std::vector<double> times;
  Histogram middle = empty_;
  for (std::size_t index = 0; index < fitters_.size(); ++index) {
    const AnalysisBand& band = energies_.bands()[index];
    centres.push_back(band.centre);
    times.push_back(enough ? peak(evidence.bands[index], evidence.frames, band.width) : no_value);
    if (mid_frequency_mean({band.centre}, {1})) {
      middle.merge(evidence.bands[index]);
    }
  }
  Estimate estimate{.rt60 = mid_frequency_mean(centres, times)};
  estimate.status = estimate.rt60 ? status::ok : enough ? status::no_decay : status::too_short;
  if (format().has_bands()) {
    estimate.band_centres = centres;
    estimate.band_rt60 = times;
  }
  std::vector<double> bins(middle.counts().size());
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    bins[bin] = middle.centre(bin);
  }
  estimate.fields = {{"histogram-centres", bins},
                     {"histogram-counts", std::vector(middle.counts().begin(), middle.counts().end())}};
  return estimate;
}

}  // namespace rt60::ml

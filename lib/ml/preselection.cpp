#include "ml/preselection.h"

#include <algorithm>
#include <cmath>

namespace rt60::ml {
namespace {

// Octaves, with two more between those that the result is made of: more bands catch more decays.
constexpr std::array<double, 8> own_centres{125, 250, 500, 707, 1000, 1414, 2000, 4000};
constexpr std::array<std::size_t, octave_centres.size()> own_octaves{0, 1, 2, 4, 6, 7};

// Tuned on speech in the corpus's train rooms and in simulated ones. On shallower or fewer decays than these, a third
// or more of the answers were off by over half.
constexpr double least_typical_depth = 13.5;  // dB.
constexpr double least_weight = 12;           // One straight decay of 21 dB, or six of 14 dB.
constexpr double least_band_weight = 6;
constexpr double shortest_sound = 1;   // Seconds.
constexpr double leakage = 3e-5;       // A band 45 dB under the strongest holds only its neighbours' sound.
constexpr double bass_leakage = 1e-3;  // The skirt of our own 125 Hz filter lets in more.
// A room's decays are straight, or level off. Behind a gate they are deep, and steepen as they go.
constexpr double gated_bend = 0.47;
constexpr double gated_depth = 33;  // dB.
constexpr std::int64_t fewest_gated_decays = 30;
// A casing rings longer at some pitches than at others, where a click in a room decays alike in all.
constexpr double lowest_tick = 400;  // Hz.
constexpr double ticking_share = 0.3;
constexpr double ticking_spread = 1.17;  // The upper quartile of the times over the lower.
constexpr double neighbourhood = 0.75;   // Octaves. A narrow band holds too few decays, so its neighbours help.
constexpr double mid_width = 500;        // Hz, of the bands that the result is made of.

std::vector<AnalysisBand> own_bands() {
  std::vector<AnalysisBand> bands(own_centres.size());
  std::ranges::transform(own_centres, bands.begin(), [](double centre) { return band_around(centre, 1); });
  return bands;
}

/// How much a band tells of the 500 Hz and 1 kHz octaves.
double relevance(double centre) {
  if (centre >= 420 && centre <= 1500) {
    return 1;
  }
  return centre >= 300 && centre <= 3000 ? 0.22 : 0;
}

/// No sound falls faster than the room lets it, but many fall slower, so the room lies below the median. The narrower
/// the band, the more the fits scatter both ways, and the nearer the median it is.
double order_statistic(const Histogram& times, double width) {
  const double middle = std::clamp(0.34 - 0.06 * std::log2(width / mid_width), 0.34, 0.5);
  constexpr std::array offsets{-0.1, -0.05, 0.0, 0.05, 0.1};  // A mean over some quantiles is steadier than one.
  double total = 0;
  for (const double offset : offsets) {
    total += std::log(times.quantile(middle + offset).value_or(no_value));
  }
  return std::exp(total / offsets.size());
}

}  // namespace

void Preselection::DecayHistogram::add(const Decay& decay, bool of_tick) {
  // Only a free decay goes on falling, and falls in a straight line.
  const double plain = std::pow(decay.depth / 12, 4.5);
  const double worth = plain * std::exp(-std::abs(decay.bend));
  // A stretch runs from a chance high to a chance low, which makes a shallow one look steeper than it is.
  times.add(decay.rt60 * std::pow(decay.depth / 25, -0.06), worth);
  weight += worth;
  weighted_depth += worth * decay.depth;
  ticking_weight += of_tick ? worth : 0;
  plain_weight += plain;
  weighted_bend += plain * decay.bend;
  ++decays;
}

void Preselection::DecayHistogram::merge(const DecayHistogram& other, double share) {
  times.merge(other.times, share);
  weight += share * other.weight;
  weighted_depth += share * other.weighted_depth;
  ticking_weight += share * other.ticking_weight;
  plain_weight += share * other.plain_weight;
  weighted_bend += share * other.weighted_bend;
  energy += share * other.energy;
  decays += other.decays;
}

void Preselection::DecayHistogram::clear() {
  times.clear();
  weight = weighted_depth = ticking_weight = plain_weight = weighted_bend = energy = 0;
  decays = 0;
}

bool Preselection::DecayHistogram::suffices(double needed) const {
  return weight >= needed && weighted_depth >= least_typical_depth * weight && times.total() > weight / 2;
}

Status Preselection::DecayHistogram::origin() const {
  if (ticking_weight > ticking_share * weight &&
      times.quantile(0.75).value_or(0) > ticking_spread * times.quantile(0.25).value_or(0)) {
    return ticking;
  }
  const bool cut = weighted_bend > gated_bend * plain_weight && weighted_depth > gated_depth * weight;
  return cut && decays >= fewest_gated_decays ? processed : status::ok;
}

void Preselection::BandHistograms::clear() {
  std::ranges::for_each(bands, &DecayHistogram::clear);
  frames = 0;
}

Preselection::Preselection(const Setup& setup)
    : Estimator(setup),
      energies_(setup.format, own_bands(), DecaySelector::frame_rate),
      selectors_(energies_.bands().begin(), energies_.bands().end()),
      evidence_(setup.window, BandHistograms{std::vector<DecayHistogram>(selectors_.size())}) {}

void Preselection::on_feed(std::span<const float> samples) {
  running_ = true;
  for (auto rest = energies_.process(samples); !rest.empty(); rest = rest.subspan(selectors_.size())) {
    evidence_.advance_to(resumed_ + static_cast<double>(frames_++) / DecaySelector::frame_rate);
    BandHistograms& evidence = evidence_.current();
    bool sounded = false;
    float above_bass = 0;
    for (std::size_t band = 0; band < selectors_.size(); ++band) {
      sounded = sounded || rest[band] > 0;
      above_bass += energies_.bands()[band].centre > lowest_tick ? rest[band] : 0;
      evidence.bands[band].energy += rest[band];
      if (const std::optional<Decay> decay = selectors_[band].step(rest[band])) {
        evidence.bands[band].add(*decay, ticks_.ticking());
      }
    }
    ticks_.step(above_bass);
    evidence.frames += sounded ? 1 : 0;
  }
}

void Preselection::on_skip(std::uint64_t frames) {
  if (running_) {
    running_ = false;
    energies_.reset();
    std::ranges::for_each(selectors_, &DecaySelector::interrupt);
  }
  resumed_ = static_cast<double>(position() + frames) / format().rate;
  frames_ = 0;
  evidence_.advance_to(resumed_);
}

void Preselection::on_finish() {
  for (std::size_t band = 0; band < selectors_.size(); ++band) {
    if (const std::optional<Decay> decay = selectors_[band].finish()) {
      evidence_.current().bands[band].add(*decay, ticks_.ticking());
    }
  }
}

void Preselection::on_reset() {
  evidence_.clear();
  ticks_.reset();
  on_skip(0);
  std::ranges::for_each(selectors_, &DecaySelector::reset);
}

const Preselection::DecayHistogram& Preselection::gather(auto share_of) {
  gathered_.clear();
  for (std::size_t band = 0; band < selectors_.size(); ++band) {
    if (const double share = share_of(band); share > 0) {
      for (const BandHistograms& slot : evidence_.slots()) {
        gathered_.merge(slot.bands[band], share);
      }
    }
  }
  return gathered_;
}

std::optional<double> Preselection::rt60() {
  const std::vector<AnalysisBand>& bands = energies_.bands();
  const DecayHistogram& histogram = gather([&](std::size_t band) { return relevance(bands[band].centre); });
  const auto nearest =
      std::ranges::min_element(bands, {}, [](const AnalysisBand& band) { return std::abs(band.centre - 707); });
  return histogram.suffices(least_weight) ? std::optional(order_statistic(histogram.times, nearest->width))
                                          : std::nullopt;
}

double Preselection::band_rt60(std::size_t band) {
  double own = 0;
  double strongest = 0;
  for (std::size_t other = 0; other < selectors_.size(); ++other) {
    double energy = 0;
    for (const BandHistograms& slot : evidence_.slots()) {
      energy += slot.bands[other].energy;
    }
    own = other == band ? energy : own;
    strongest = std::max(strongest, energy);
  }
  const std::vector<double>& centres = format().band_centres;
  const DecayHistogram& histogram = gather([&](std::size_t other) {
    if (other == band || centres.empty()) {
      return other == band ? 1.0 : 0.0;
    }
    return 1 - std::abs(std::log2(centres[other] / centres[band])) / neighbourhood;
  });
  const double share = own / strongest;
  const bool present =
      centres.empty() ? holds_octave(own_centres[band], share, band == 0 ? bass_leakage : leakage) : share >= leakage;
  return present && histogram.suffices(least_band_weight)
             ? order_statistic(histogram.times, energies_.bands()[band].width)
             : no_value;
}

std::array<double, octave_centres.size()> Preselection::octave_rt60() {
  std::array<double, octave_centres.size()> times{};
  std::ranges::transform(own_octaves, times.begin(),
                         [this](std::size_t band) { return format().has_bands() ? no_value : band_rt60(band); });
  return times;
}

Estimate Preselection::on_read() {
  Estimate estimate{.status = status::ok, .rt60 = rt60()};
  estimate.fields = {{"decays", gathered_.decays}};
  if (estimate.rt60 && gathered_.origin() != status::ok) {
    estimate.status = gathered_.origin();
    estimate.rt60.reset();
  } else if (!estimate.rt60) {
    std::int64_t frames = 0;
    for (const BandHistograms& slot : evidence_.slots()) {
      frames += slot.frames;
    }
    const bool shallow = gathered_.weighted_depth < least_typical_depth * gathered_.weight;
    const bool brief = static_cast<double>(frames) < shortest_sound * DecaySelector::frame_rate;
    estimate.status = brief                   ? status::too_short
                      : gathered_.decays == 0 ? status::no_decay
                      : shallow               ? status::too_noisy
                                              : status::too_short;
  }

  if (format().has_bands()) {
    estimate.band_centres = format().band_centres;
    for (std::size_t band = 0; band < selectors_.size(); ++band) {
      estimate.band_rt60.push_back(band_rt60(band));
    }
  } else {
    const auto octaves = octave_rt60();
    estimate.band_centres.assign(octave_centres.begin(), octave_centres.end());
    estimate.band_rt60.assign(octaves.begin(), octaves.end());
  }
  // A lone band that passes where the whole does not is more likely a quirk of the noise. But a bank may have been set
  // to leave the middle out.
  const bool has_middle =
      std::ranges::any_of(energies_.bands(), [](const AnalysisBand& band) { return relevance(band.centre) > 0; });
  if (!estimate.rt60 && has_middle) {
    std::ranges::fill(estimate.band_rt60, no_value);
  }
  return estimate;
}

}  // namespace rt60::ml

#include "coherence/event_analyser.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace rt60::coherence {
namespace {

constexpr double diffuse_coherence = 0.6;  // Halfway from diffuse sound to direct.
// Coherence looks back in time, so it falls about this many frames after the direct sound has ended.
constexpr std::size_t coherence_lag = 4;

std::size_t peak_of(const Segment& segment) {
  const auto energy = [](const BinauralFrame& frame) { return frame.energies[broadband]; };
  const auto frames = std::span(segment.frames);
  return std::ranges::max_element(frames.subspan(lead_frames), {}, energy) - frames.begin();
}

}  // namespace

std::size_t EventAnalyser::find_diffuse(const Segment& segment, std::size_t peak, EventFigures& figures) {
  coherence_.reset();
  figures.coherence = 0;
  for (std::size_t index = 0; index < segment.frames.size(); ++index) {
    const double value = coherence_.add(segment.frames[index]);
    if (index >= lead_frames) {
      figures.coherence = std::max(figures.coherence, value);
    }
    if (index > peak + coherence_lag && value < diffuse_coherence) {
      return index - coherence_lag;
    }
  }
  return segment.frames.size();
}

EventFigures EventAnalyser::examine(const Segment& segment) {
  EventFigures figures{.time = segment.time, .duration = segment.duration()};
  const std::size_t peak = peak_of(segment);
  const std::size_t diffuse = find_diffuse(segment, peak, figures);
  figures.centroid = centroid_.measure(std::span(segment.frames).subspan(peak - Centroid::frames / 2));

  decay_.assign(segment, broadband, peak);
  if (const std::optional<Line> line = decay_.envelope_line(peak)) {
    figures.correlation = -line->correlation;
  }
  const auto rt60_in = [&](std::size_t band) {
    decay_.assign(segment, band, peak);
    return decay_.rt60(diffuse, settings_.limits);
  };
  // Real claps are weak at 500 Hz, where rooms are noisy, so the upper octave may have to serve alone.
  if (const std::optional<double> upper = rt60_in(octaves[1])) {
    figures.rt60 = (*upper + rt60_in(octaves[0]).value_or(*upper)) / 2;
  }
  figures.reason = reason_for(figures, diffuse < segment.frames.size());
  return figures;
}

std::string_view EventAnalyser::reason_for(const EventFigures& figures, bool turns_diffuse) const {
  if (!(figures.correlation >= settings_.min_correlation)) {
    return reason::not_linear;
  }
  if (figures.coherence < settings_.min_coherence) {
    return reason::not_transient;
  }
  if (!(figures.centroid >= settings_.min_centroid && figures.centroid <= settings_.max_centroid)) {
    return reason::centroid;
  }
  if (!turns_diffuse) {
    return reason::not_diffuse;
  }
  if (std::isnan(figures.rt60)) {
    return reason::too_shallow;
  }
  return figures.rt60 >= shortest_rt60 && figures.rt60 < longest_rt60 ? reason::ok : reason::out_of_range;
}

}  // namespace rt60::coherence

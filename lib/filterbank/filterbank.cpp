#include "filterbank/filterbank.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "core/error.h"
#include "filterbank/equaliser.h"
#include "filterbank/fir.h"
#include "filterbank/layout.h"
#include "filterbank/recursive.h"
#include "filterbank/warped.h"

namespace rt60::filterbank {
namespace {

constexpr std::size_t most_look_ahead_bytes = std::size_t{256} << 20;

// Runs a filter of its own on each channel of audio.
class EachSource final : public Processor {
 public:
  EachSource(const Format& input, const Format& output, const Design& design)
      : Processor(input, output), in_(Filter::max_frames * input.bands()), out_(Filter::max_frames * output.bands()) {
    std::generate_n(std::back_inserter(filters_), input.sources(), design);
  }

  [[nodiscard]] std::size_t latency() const override { return filters_.front()->shape().latency; }

  void reset() override {
    for (const auto& filter : filters_) {
      filter->reset();
    }
  }

 private:
  void on_process(std::span<const float> in, std::span<float> out) override {
    const std::size_t in_channels = input_format().channels;
    const std::size_t out_channels = output_format().channels;
    const std::size_t total = in.size() / in_channels;
    for (std::size_t done = 0; done < total; done += Filter::max_frames) {
      const std::size_t frames = std::min(total - done, Filter::max_frames);
      run(in.subspan(done * in_channels, frames * in_channels), out.subspan(done * out_channels, frames * out_channels),
          frames);
    }
  }

  void run(std::span<const float> in, std::span<float> out, std::size_t frames) {
    const std::size_t sources = filters_.size();
    if (sources == 1) {
      filters_.front()->process(in, out);
      return;
    }
    const std::size_t inputs = filters_.front()->shape().inputs;
    const std::size_t outputs = filters_.front()->shape().outputs;
    for (std::size_t source = 0; source < sources; ++source) {
      for (std::size_t frame = 0; frame < frames; ++frame) {
        std::copy_n(&in[(frame * sources + source) * inputs], inputs, &in_[frame * inputs]);
      }
      filters_[source]->process(std::span(in_).first(frames * inputs), std::span(out_).first(frames * outputs));
      for (std::size_t frame = 0; frame < frames; ++frame) {
        std::copy_n(&out_[frame * outputs], outputs, &out[(frame * sources + source) * outputs]);
      }
    }
  }

  std::vector<std::unique_ptr<Filter>> filters_;
  std::vector<float> in_;
  std::vector<float> out_;
};

struct Analysis {
  Design design;
  std::size_t ring;  // Frames for which it answers an impulse, after its latency.
};

// Narrow bands ring for long. Refuses before the memory is asked for.
std::size_t affordable(std::size_t ring, std::size_t channels) {
  constexpr std::size_t copies = 4;  // Of each channel over that time; no bank needs more.
  if (ring * channels * copies * sizeof(float) > most_look_ahead_bytes) {
    throw Error(
        "This filterbank would need more than 256 MB for its look-ahead. Raise min-frequency, or use fewer bands or "
        "channels.");
  }
  return ring;
}

Analysis analysis_of(const Settings& settings, int rate, std::size_t sources) {
  if (is_warped(settings.type)) {
    return {warped_analysis(settings, rate), warped_ring_frames(settings, rate)};
  }
  const std::vector<Band> bands = layout(settings, rate);
  const std::size_t channels = sources * bands.size();
  if (settings.type == Type::fir) {
    const std::size_t ring = affordable(fir_half_length(bands, rate), 2 * channels);
    return {fir_bank(bands, rate), ring};
  }
  const std::vector<Sections> filters = band_filters(settings.type, bands, rate, settings.zero_phase);
  const std::size_t ring = ring_frames(filters);
  if (settings.type == Type::complementary) {
    // Equalising before the split, not after the merge, aligns the bands and keeps the ends of a stream whole.
    const Design bank = causal_bank(filters);
    const Design path = series(bank, band_sum(bands.size()));
    return {series(equaliser(path, affordable(ring, 8 + 4 * sources), rate), bank), ring};
  }
  if (settings.zero_phase) {
    return {zero_phase_bank(filters), affordable(ring, channels)};
  }
  return {causal_bank(filters), ring};
}

std::vector<double> centres_of(const Settings& settings, int rate) {
  std::vector<double> centres;
  std::ranges::transform(layout(settings, rate), std::back_inserter(centres), &Band::centre);
  return centres;
}

Settings settings_of(const Format& bands) {
  if (bands.filterbank.empty()) {
    throw Error("The bands do not say which filterbank made them: the caps field \"filterbank\" is missing.");
  }
  const Origin origin = parse_origin(bands.filterbank);
  if (origin.rate != bands.rate) {
    throw Error("The bands were resampled from " + std::to_string(origin.rate) +
                " Hz. Resample before rt60filterbank or after rt60merge.");
  }
  const auto near = [](double a, double b) { return std::abs(a - b) < 0.1; };
  if (!std::ranges::equal(centres_of(origin.settings, origin.rate), bands.band_centres, near)) {
    throw Error("The caps fields \"band-centres\" and \"filterbank\" describe different bands.");
  }
  return origin.settings;
}

[[noreturn]] void refuse_to_merge(Type type) {
  std::string others;
  for (std::size_t index = 0; index < type_names.size(); ++index) {
    if (has_inverse(static_cast<Type>(index))) {
      others.append(others.empty() ? "" : ", ").append(type_names.at(index));
    }
  }
  throw Error("The " + std::string(name_of(type)) + " filterbank has no inverse. These types can be merged: " + others +
              ".");
}

}  // namespace

Format split_format(const Format& audio, const Settings& settings) {
  validate(audio);
  require_audio(audio, "rt60filterbank");
  Format bands = audio;
  bands.band_centres = centres_of(settings, audio.rate);
  bands.channels *= bands.bands();
  bands.filterbank = describe({settings, audio.rate});
  validate(bands);
  return bands;
}

std::unique_ptr<Processor> make_splitter(const Format& audio, const Settings& settings) {
  const Format bands = split_format(audio, settings);
  return std::make_unique<EachSource>(audio, bands, analysis_of(settings, audio.rate, audio.channels).design);
}

Format merged_format(const Format& bands) {
  validate(bands);
  require_bands(bands, "rt60merge");
  require_waveform(bands, "rt60merge");
  if (const Type type = settings_of(bands).type; !has_inverse(type)) {
    refuse_to_merge(type);
  }
  return {.rate = bands.rate, .channels = bands.sources()};
}

std::unique_ptr<Processor> make_merger(const Format& bands) {
  const Format audio = merged_format(bands);
  const Settings settings = settings_of(bands);
  Design design = is_warped(settings.type) ? warped_synthesis(settings, bands.rate) : band_sum(bands.bands());
  if (settings.type != Type::complementary && settings.type != Type::fir) {
    const Analysis analysis = analysis_of(settings, bands.rate, 1);
    const std::size_t ring = affordable(analysis.ring, 8 + 4 * audio.channels);
    design = series(design, equaliser(series(analysis.design, design), ring, bands.rate));
  }
  return std::make_unique<EachSource>(bands, audio, design);
}

std::vector<Smear> smear_of(const Format& bands) {
  const Analysis analysis = analysis_of(settings_of(bands), bands.rate, 1);
  const std::size_t latency = analysis.design()->shape().latency;
  const std::size_t count = bands.bands();
  const std::size_t frames = latency + affordable(analysis.ring, count);
  const std::vector<float> response = impulse_response(analysis.design, frames);
  std::vector<double> energy(frames);
  std::vector<Smear> result;
  for (std::size_t band = 0; band < count; ++band) {
    double total = 0;
    for (std::size_t frame = 0; frame < frames; ++frame) {
      const double sample = response[frame * count + band];
      energy[frame] = total += sample * sample;
    }
    const auto seconds_until = [&](double share) {
      const auto frame = std::ranges::lower_bound(energy, share * total) - energy.begin();
      return (static_cast<double>(frame) - static_cast<double>(latency)) / bands.rate;
    };
    result.push_back({seconds_until(0.01), seconds_until(0.5), seconds_until(0.999)});
  }
  return result;
}

}  // namespace rt60::filterbank

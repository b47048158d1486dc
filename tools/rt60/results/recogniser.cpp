#include "results/recogniser.h"

#include <algorithm>

#include "sweep/sweep_estimator.h"

namespace rt60::command {
namespace {

constexpr double most_kept_samples = 1 << 23;  // 32 MB.

// The part whose spectrum is looked at, in seconds after the loudest moment. It leaves out the direct sound.
constexpr double excerpt_from = 0.05;
constexpr double excerpt_seconds = 0.2;

std::size_t samples_to_keep(Recording& recording) {
  const AudioFormat& format = recording.format();
  const double frames = std::min(sweep::Screen::opening_seconds * format.rate, most_kept_samples / format.channels);
  return recording.source().size() ? 0 : static_cast<std::size_t>(frames) * format.channels;
}

}  // namespace

Recogniser::Recogniser(Recording& recording)
    : recording_(recording),
      screen_({recording.format().rate, recording.format().channels}),
      most_kept_(samples_to_keep(recording)) {
  kept_.reserve(most_kept_);
}

void Recogniser::add(std::span<const float> samples) {
  std::ranges::copy(samples.first(std::min(samples.size(), most_kept_ - kept_.size())), std::back_inserter(kept_));
  while (!samples.empty()) {
    const std::size_t count = std::min(samples.size(), screen_.wanted() * recording_.format().channels);
    may_hold_sweep_ = screen_.add(samples.first(count)).has_value() || may_hold_sweep_;
    samples = samples.subspan(count);
  }
}

void Recogniser::replay(const OnSamples& on_samples) {
  if (most_kept_ > 0) {
    on_samples(kept_);
  } else {
    recording_.read(on_samples);
  }
}

std::optional<Result> Recogniser::measure(const Measure& measure_by) {
  if (may_hold_sweep_) {
    Result result = measure_by("sweep", [this](const OnSamples& on_samples) { replay(on_samples); });
    if (result.status != sweep::no_sweep.name && result.status != status::no_decay.name) {
      return result;
    }
  }
  const std::optional<double> impulse = screen_.lone_impulse();
  const std::optional<double> loudest = impulse ? impulse : screen_.interrupted_sound();
  if (!loudest) {
    return std::nullopt;
  }
  const AudioFormat format = recording_.format();  // A copy, since reading again makes a new one.
  const auto samples_in = [&](double seconds) {
    return static_cast<std::size_t>(seconds * format.rate) * format.channels;
  };
  std::size_t to_skip = samples_in(*loudest + excerpt_from);
  std::vector<float> excerpt;
  Result result = measure_by("schroeder", [&](const OnSamples& on_samples) {
    replay([&](std::span<const float> samples) {
      const auto rest = samples.subspan(std::min(to_skip, samples.size()));
      to_skip -= samples.size() - rest.size();
      std::ranges::copy(rest.first(std::min(rest.size(), samples_in(excerpt_seconds) - excerpt.size())),
                        std::back_inserter(excerpt));
      on_samples(samples);
    });
  });
  const std::string signal = result.text("signal");
  if (signal.empty() || (!impulse && signal != "interrupted-noise")) {
    return std::nullopt;
  }
  std::vector<float> channel;
  const auto headline = std::ranges::find(result.fields, "channel", &Fields::value_type::first);
  for (std::size_t at = std::get<std::int64_t>(headline->second); at < excerpt.size(); at += format.channels) {
    channel.push_back(excerpt[at]);
  }
  return sweep::is_noise_like(channel, format.rate) ? std::optional(std::move(result)) : std::nullopt;
}

}  // namespace rt60::command

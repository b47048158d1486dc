#include "learned/neural_estimator.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "learned/report.h"

namespace rt60::learned {
namespace {

// Blocks. Only music uses the cepstral mean, which is not fed once there has been none for this long.
constexpr std::uint64_t longest_rest = 8;
// Once the sound has been steady for this long, nothing is analysed until it stirs.
constexpr std::size_t steps_before_sleep = 60;
constexpr std::size_t longest_chord = 200;

const Setup& checked(const Setup& setup) {
  require_audio(setup.format, "rt60");
  return setup;
}

/// With a shorter window it is never fed, and so never has an opinion.
bool suits_cepstrum(const Setup& setup) { return setup.window == 0 || setup.window >= cepstrum::least_window; }

}  // namespace

NeuralEstimator::NeuralEstimator(const Setup& setup, const EstimatorModel& model)
    : Estimator(checked(setup)),
      activity_(format()),
      selector_(setup.window),
      resampler_(format().rate, analysis_rate, format().channels),
      encoded_(format().channels),
      head_(model),
      evidence_(setup.window),
      cepstrum_({{.rate = analysis_rate, .channels = format().channels},
                 suits_cepstrum(setup) ? setup.window : 0,
                 setup.live},
                {}),
      interleaved_(resampler_.max_output() * format().channels) {
  encoders_.reserve(format().channels);
  for (int channel = 0; channel < format().channels; ++channel) {
    encoders_.emplace_back(model);
  }
}

double NeuralEstimator::seconds() const {
  return static_cast<double>(run_start_) / format().rate + static_cast<double>(run_samples_) / analysis_rate;
}

void NeuralEstimator::on_feed(std::span<const float> samples) {
  if (!running_) {
    running_ = true;
    run_start_ = position();
    run_samples_ = 0;
  }
  frames_heard_ += samples.size() / format().channels;
  while (!samples.empty()) {
    samples = activity_.feed(samples);
    if (activity_.has_whole_step()) {
      end_step();
    }
  }
}

void NeuralEstimator::end_step() {
  const std::span<const float> step = activity_.take_step();
  const std::size_t channels = format().channels;
  // Music that holds a chord is not cut up, for the cepstral mean's sake.
  if (activity_.steady_steps() > steps_before_sleep &&
      (blocks_since_music_ > 0 || activity_.steady_steps() > longest_chord)) {
    if (!std::exchange(asleep_, true)) {
      std::ranges::for_each(encoders_, &ChannelEncoder::settle);
    }
    run_start_ += step.size() / channels;
    return skip_cepstrum(step.size() / channels);
  }
  asleep_ = false;
  for (std::size_t at = 0; at < step.size(); at += max_block * channels) {
    analyse(step.subspan(at, std::min(step.size() - at, max_block * channels)));
  }
}

void NeuralEstimator::skip_cepstrum(std::uint64_t frames) {
  cepstrum_.skip(std::llround(static_cast<double>(frames) * analysis_rate / format().rate));
}

void NeuralEstimator::analyse(std::span<const float> samples) {
  const std::size_t produced = resampler_.process(samples, selector_.alone());
  for (std::size_t at = 0; at < produced;) {
    const std::size_t count = std::min(produced - at, encoders_.front().missing());
    for (int channel = 0; channel < format().channels; ++channel) {
      encoders_[channel].feed(resampler_.channel(channel).subspan(at, count));
    }
    tell_cepstrum(at, count);
    at += count;
    run_samples_ += count;
    if (encoders_.front().missing() == 0) {
      end_block();
    }
  }
}

void NeuralEstimator::tell_cepstrum(std::size_t first, std::size_t count) {
  if (blocks_since_music_ > longest_rest || !suits_cepstrum(setup())) {
    return cepstrum_.skip(count);
  }
  const int channels = format().channels;
  if (channels == 1) {
    return cepstrum_.feed(resampler_.channel(0).subspan(first, count));
  }
  for (int channel = 0; channel < channels; ++channel) {
    const float* samples = &resampler_.channel(channel)[first];
    for (std::size_t frame = 0; frame < count; ++frame) {
      interleaved_[frame * channels + channel] = samples[frame];
    }
  }
  cepstrum_.feed(std::span(interleaved_).first(count * channels));
}

void NeuralEstimator::end_block() {
  std::ranges::transform(encoders_, encoded_.begin(), [this](ChannelEncoder& own) { return own.end_block(head_); });
  selector_.add(encoded_);
  // The channels that hear most count, so that a dead one or a hum takes nothing away.
  EncodedBlock block;
  int counted = 0;
  for (const EncodedBlock& own : encoded_) {
    if (own.relevance > block.relevance) {
      block = {.relevance = own.relevance};
      counted = 0;
    }
    if (own.relevance == block.relevance && own.evidence.seconds > 0) {
      block.evidence.merge(own.evidence);
      block.maybe_music = block.maybe_music || own.maybe_music;
      ++counted;
    }
  }
  block.evidence.scale(1.0 / std::max(counted, 1));  // Channels hear the same sound, so two do not know twice as much.
  // A pause within speech is kept all the same, when the speech goes on.
  const bool paused = activity_.steady_steps() >= 2 * steps_per_block && !block.maybe_music;
  if (paused || (block.relevance == Relevance::background && activity_.steady_steps() >= steps_per_block)) {
    block.relevance = Relevance::none;
  }
  blocks_since_music_ = block.maybe_music ? 0 : blocks_since_music_ + 1;
  if (const auto fresh =
          block.relevance == Relevance::foreground ? detector_.add(block.evidence, head_) : std::nullopt) {
    evidence_.clear();
    cepstrum_.reset();
    selector_.reset();
    block.evidence = *fresh;
    ++changes_;
  }
  evidence_.add(block, seconds());
}

void NeuralEstimator::interrupt() {
  activity_.reset();
  resampler_.reset();
  for (ChannelEncoder& encoder : encoders_) {
    encoder.reset();
  }
  running_ = false;
}

void NeuralEstimator::end_run() {
  if (running_) {
    end_step();
    end_block();
    interrupt();
  }
}

void NeuralEstimator::on_finish() {
  end_run();
  cepstrum_.finish();
}

void NeuralEstimator::on_skip(std::uint64_t frames) {
  end_run();
  skip_cepstrum(frames);
}

Estimate NeuralEstimator::estimate_from(const Evidence& evidence) {
  Prediction prediction = head_.predict(evidence);
  if (const std::optional<double> rt60 = cepstrum_.read().rt60) {
    prediction.heed(*rt60);
  }
  return report(prediction, evidence, static_cast<double>(frames_heard_) / format().rate, format().rate);
}

Estimate NeuralEstimator::on_read() {
  const double now = static_cast<double>(position()) / format().rate;
  Pool pool = evidence_.foreground(now);
  Estimate estimate = estimate_from(pool.evidence);
  if (const Pool background = evidence_.background(now); !estimate.rt60 && background.evidence.seconds > 0) {
    pool.merge(background);
    estimate = estimate_from(pool.evidence);
  }
  if (pool.evidence.seconds > 0) {
    estimate.fields.emplace_back("age", std::max(now - pool.renewed, 0.0));
  }
  estimate.fields.emplace_back("room-changed", changes_ != changes_reported_);
  estimate.fields.emplace_back("room-changes", changes_);
  changes_reported_ = changes_;
  return estimate;
}

void NeuralEstimator::on_reset() {
  interrupt();
  detector_.reset();
  cepstrum_.reset();
  evidence_.clear();
  selector_.reset();
  frames_heard_ = blocks_since_music_ = 0;
  changes_ = changes_reported_ = 0;
}

}  // namespace rt60::learned

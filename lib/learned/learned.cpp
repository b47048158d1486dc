#include "learned/learned.h"

#include <algorithm>
#include <cmath>

#include "learned/report.h"

namespace rt60::learned {
namespace {

const Setup& checked(const Setup& setup) {
  require_audio(setup.format, "rt60");
  return setup;
}

}  // namespace

Learned::Learned(const Setup& setup, const Model& model)
    : Estimator(checked(setup)),
      resampler_(format().rate, analysis_rate, format().channels),
      judge_(model),
      evidence_(setup.window, {}),
      interleaved_(resampler_.max_output() * format().channels) {
  if (setup.window == 0 || setup.window >= cepstrum::least_window) {
    cepstrum_.emplace(Setup{{.rate = analysis_rate, .channels = format().channels}, setup.window, setup.live},
                      cepstrum::Settings{});
  }
  listeners_.reserve(format().channels);
  for (int channel = 0; channel < format().channels; ++channel) {
    listeners_.emplace_back(model);
  }
}

double Learned::seconds() const {
  return static_cast<double>(run_start_) / format().rate + static_cast<double>(run_samples_) / analysis_rate;
}

void Learned::on_feed(std::span<const float> samples) {
  if (!running_) {
    running_ = true;
    run_start_ = position();
    run_samples_ = 0;
  }
  const std::size_t produced = resampler_.process(samples);
  for (std::size_t at = 0; at < produced;) {
    const std::size_t count = std::min(produced - at, listeners_.front().missing());
    for (int channel = 0; channel < format().channels; ++channel) {
      listeners_[channel].feed(resampler_.channel(channel).subspan(at, count));
    }
    tell_cepstrum(at, count);
    at += count;
    run_samples_ += count;
    samples_heard_ += count;
    if (listeners_.front().missing() == 0) {
      end_block();
    }
  }
}

void Learned::tell_cepstrum(std::size_t first, std::size_t count) {
  if (!cepstrum_) {
    return;
  }
  const int channels = format().channels;
  if (channels == 1) {
    return cepstrum_->feed(resampler_.channel(0).subspan(first, count));
  }
  for (int channel = 0; channel < channels; ++channel) {
    const float* samples = &resampler_.channel(channel)[first];
    for (std::size_t frame = 0; frame < count; ++frame) {
      interleaved_[frame * channels + channel] = samples[frame];
    }
  }
  cepstrum_->feed(std::span(interleaved_).first(count * channels));
}

void Learned::end_block() {
  Evidence block;
  int live = 0;
  for (Listener& listener : listeners_) {
    const Evidence own = listener.end_block(judge_);
    block.merge(own);
    live += own.seconds > 0 ? 1 : 0;
  }
  if (live == 0) {
    return;
  }
  block.scale(1.0 / live);  // Channels hear the same sound, so two do not know twice as much.
  if (const auto fresh = detector_.add(block, judge_)) {
    evidence_.clear();
    if (cepstrum_) {
      cepstrum_->reset();
    }
    block = *fresh;
    ++changes_;
  }
  evidence_.advance_to(seconds());
  evidence_.current().merge(block);
}

void Learned::interrupt() {
  resampler_.reset();
  for (Listener& listener : listeners_) {
    listener.reset();
  }
  running_ = false;
}

void Learned::end_run() {
  if (running_) {
    end_block();
    interrupt();
  }
}

void Learned::on_finish() {
  end_run();
  if (cepstrum_) {
    cepstrum_->finish();
  }
}

void Learned::on_skip(std::uint64_t frames) {
  end_run();
  if (cepstrum_) {
    cepstrum_->skip(std::llround(static_cast<double>(frames) * analysis_rate / format().rate));
  }
}

Estimate Learned::on_read() {
  // On a copy, since moving on here would put the block in progress in a slot that depends on when we were asked.
  Windowed<Evidence> current = evidence_;
  current.advance_to(static_cast<double>(position()) / format().rate);
  const Evidence evidence = current.merged();
  Verdict verdict = judge_.judge(evidence);
  if (const std::optional<double> rt60 = cepstrum_ ? cepstrum_->read().rt60 : std::nullopt) {
    verdict.heed(*rt60);
  }
  Estimate estimate = report(verdict, evidence, static_cast<double>(samples_heard_) / analysis_rate, format().rate);
  estimate.fields.emplace_back("room-changed", changes_ != changes_reported_);
  estimate.fields.emplace_back("room-changes", changes_);
  changes_reported_ = changes_;
  return estimate;
}

void Learned::on_reset() {
  interrupt();
  detector_.reset();
  if (cepstrum_) {
    cepstrum_->reset();
  }
  evidence_.clear();
  samples_heard_ = 0;
  changes_ = changes_reported_ = 0;
}

}  // namespace rt60::learned

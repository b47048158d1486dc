#pragma once

#include <cstdint>
#include <vector>

#include "cepstrum/cepstral_estimator.h"
#include "core/estimator.h"
#include "dsp/resampler.h"
#include "learned/activity_detector.h"
#include "learned/change.h"
#include "learned/channel_selector.h"
#include "learned/evidence_store.h"

namespace rt60::learned {

/// The learned estimator: a small network that listens to any sound, with a second opinion on music from the cepstral
/// mean. See docs/methods/model.md.
///
/// Evidence counts from the last change of room, and within the window if there is one. The estimate's own fields
/// are listed in gst/elements/auto.cpp.
class NeuralEstimator final : public Estimator {
 public:
  /// Throws Error unless the format is plain audio. `model` must outlive the estimator.
  explicit NeuralEstimator(const Setup& setup, const EstimatorModel& model = built_in_model());

 private:
  void on_feed(std::span<const float> samples) override;
  void on_skip(std::uint64_t frames) override;
  void on_finish() override;
  Estimate on_read() override;
  void on_reset() override;

  void end_step();
  void analyse(std::span<const float> samples);
  void skip_cepstrum(std::uint64_t frames);
  void tell_cepstrum(std::size_t first, std::size_t count);
  [[nodiscard]] Estimate estimate_from(const Evidence& evidence);
  void end_block();
  void end_run();
  void interrupt();
  [[nodiscard]] double seconds() const;

  ActivityDetector activity_;
  ChannelSelector selector_;
  Resampler resampler_;
  std::vector<ChannelEncoder> encoders_;
  std::vector<EncodedBlock> encoded_;  // By each of them.
  RegressionHead head_;
  ChangeDetector detector_;
  EvidenceStore evidence_;
  cepstrum::CepstralEstimator cepstrum_;  // At analysis_rate.
  std::vector<float> interleaved_;
  std::uint64_t run_start_ = 0;    // Position of the first frame since the last gap, plus the frames slept through.
  std::uint64_t run_samples_ = 0;  // Analysed since that gap, at analysis_rate.
  bool running_ = false;
  bool asleep_ = false;
  std::uint64_t blocks_since_music_ = 0;
  std::uint64_t frames_heard_ = 0;
  std::int64_t changes_ = 0;
  std::int64_t changes_reported_ = 0;
};

}  // namespace rt60::learned

#pragma once

#include <functional>

#include "results/method_choice.h"
#include "results/result.h"

namespace rt60::command {

/// An estimator in a pipeline of its own, so that it outlives any one connection to an input.
class LiveEstimator {
 public:
  /// `on_result` is called from poll() and finish(), for each `interval` seconds of audio and at the end.
  LiveEstimator(const MethodChoice& choice, double interval, std::function<void(Result)> on_result);

  /// `after_gap` says that audio was lost before this. Waits while the estimator is far behind.
  void feed(GstSample* sample, bool after_gap);
  /// Both throw std::runtime_error if the estimator refuses the audio.
  void poll();
  void finish();

 private:
  Pipeline pipeline_;
  GstElement* source_;
  Pipeline::OnMessage on_message_;
  double seconds_ = 0;
};

}  // namespace rt60::command

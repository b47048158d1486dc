#include "ml/frame_fitter.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/simd.h"
#include "ml/likelihood.h"

namespace rt60::ml {
namespace {

/// sums[j] = sums[j] * factors[j] + value, for each value in turn.
RT60_VECTOR_CLONES void accumulate(std::span<const float> values, std::span<const float> factors,
                                   float* sums) noexcept {
  for (const float value : values) {
    for (std::size_t j = 0; j < factors.size(); j += lanes) {
      store(sums + j, load(sums + j) * load(&factors[j]) + value);
    }
  }
}

// For a candidate whose energy falls by the factor f a value, the log-likelihood of N values e[n] falls as
//   f^(-(N - 1) / 2) * g   rises, where   g = sum of e[n] * f^(N - 1 - n),
// so the likeliest candidate is found with no logarithm. The paper updates g by subtracting the value that leaves the
// frame, which after loud sound leaves only rounding error. Here nothing is subtracted: the frame is the tail of one
// stretch of N values and the head of the next, the head's sum grows by the paper's recursion, and the tails' sums are
// worked out once for each stretch. The cost a value is still proportional to the number of candidates alone.
class OnlineFitter final : public FrameFitter {
 public:
  OnlineFitter(const Shape& shape, const Histogram& like)
      : steps_(shape.steps),
        size_(like.counts().size() + 2),  // A candidate beyond each end takes what is out of range.
        factors_(padded(size_)),
        step_sums_(factors_.size()),
        step_factors_(size_),
        head_(size_),
        head_factors_(size_, 1),
        tails_(steps_ * size_),
        scales_(size_) {
    for (std::size_t j = 0; j < size_; ++j) {
      const double rate = reciprocal_decay(like.value_at(static_cast<double>(j) - 0.5), shape.value_rate);
      factors_[j] = static_cast<float>(std::exp(-rate));
      step_factors_[j] = std::pow(static_cast<double>(factors_[j]), shape.step);
      scales_[j] = std::pow(static_cast<double>(factors_[j]), -static_cast<double>(shape.step * steps_ - 1) / 2);
    }
  }

  void advance(std::span<const float> step) override {
    std::ranges::fill(step_sums_, 0.0F);
    accumulate(step, factors_, step_sums_.data());
    for (std::size_t j = 0; j < size_; ++j) {
      head_[j] = head_[j] * step_factors_[j] + step_sums_[j];
      head_factors_[j] *= step_factors_[j];
      tails_[filled_ * size_ + j] = step_sums_[j];  // That tail has just left the frame.
    }
    if (++filled_ == steps_) {
      turn_head_into_tails();
    }
  }

  void count_into(Histogram& histogram) override {
    std::size_t best = 0;
    double least = INFINITY;
    for (std::size_t j = 0; j < size_; ++j) {
      const double cost = scales_[j] * (tails_[filled_ * size_ + j] * head_factors_[j] + head_[j]);
      if (cost < least) {
        least = cost;
        best = j;
      }
    }
    if (best > 0 && best + 1 < size_) {
      histogram.add_to_bin(best - 1);
    }
  }

 private:
  void turn_head_into_tails() {
    for (std::size_t j = 0; j < size_; ++j) {
      double tail = 0;
      double factor = 1;
      for (std::size_t step = steps_; step-- > 0;) {
        tail += factor * tails_[step * size_ + j];
        tails_[step * size_ + j] = tail;
        factor *= step_factors_[j];
      }
    }
    std::ranges::fill(head_, 0.0);
    std::ranges::fill(head_factors_, 1.0);
    filled_ = 0;
  }

  std::size_t steps_;
  std::size_t size_;
  std::vector<float> factors_;
  std::vector<float> step_sums_;
  std::vector<double> step_factors_;
  std::vector<double> head_;
  std::vector<double> head_factors_;
  std::vector<double> tails_;  // A row a step: below filled_ the head's steps, from there on the tails' sums.
  std::vector<double> scales_;
  std::size_t filled_ = 0;
};

class BlockFitter final : public FrameFitter {
 public:
  BlockFitter(const Shape& shape, const Histogram& like)
      : value_rate_(shape.value_rate),
        frame_(shape.step * shape.steps),
        slowest_(reciprocal_decay(like.value_at(static_cast<double>(like.counts().size())), value_rate_)),
        fastest_(std::min(reciprocal_decay(like.value_at(0), value_rate_), 600 / static_cast<double>(frame_.size()))) {}

  void advance(std::span<const float> step) override {
    std::ranges::copy(step, std::shift_left(frame_.begin(), frame_.end(), std::ssize(step)));
  }

  void count_into(Histogram& histogram) override {
    if (const std::optional<double> rate = fit_rate(frame_, slowest_, fastest_, std::sqrt(slowest_ * fastest_))) {
      histogram.add(reciprocal_decay(*rate, value_rate_));
    }
  }

 private:
  double value_rate_;
  std::vector<float> frame_;
  double slowest_;
  double fastest_;
};

}  // namespace

std::unique_ptr<FrameFitter> make_online_fitter(const FrameFitter::Shape& shape, const Histogram& like) {
  return std::make_unique<OnlineFitter>(shape, like);
}

std::unique_ptr<FrameFitter> make_block_fitter(const FrameFitter::Shape& shape, const Histogram& like) {
  return std::make_unique<BlockFitter>(shape, like);
}

}  // namespace rt60::ml

#include "filterbank/filter.h"

#include <numeric>
#include <utility>
#include <vector>

namespace rt60::filterbank {
namespace {

class Series final : public Filter {
 public:
  Series(std::unique_ptr<Filter> first, std::unique_ptr<Filter> second)
      : Filter({first->shape().inputs, second->shape().outputs, first->shape().latency + second->shape().latency}),
        first_(std::move(first)),
        second_(std::move(second)),
        between_(max_frames * first_->shape().outputs) {}

  void process(std::span<const float> in, std::span<float> out) override {
    const auto between = std::span(between_).first(in.size() / shape().inputs * first_->shape().outputs);
    first_->process(in, between);
    second_->process(between, out);
  }

  void reset() override {
    first_->reset();
    second_->reset();
  }

 private:
  std::unique_ptr<Filter> first_;
  std::unique_ptr<Filter> second_;
  std::vector<float> between_;
};

class BandSum final : public Filter {
 public:
  explicit BandSum(std::size_t bands) : Filter({.inputs = bands}) {}

  void process(std::span<const float> in, std::span<float> out) override {
    const std::size_t bands = shape().inputs;
    for (std::size_t frame = 0; frame < out.size(); ++frame) {
      const auto samples = in.subspan(frame * bands, bands);
      out[frame] = std::reduce(samples.begin(), samples.end());
    }
  }

  void reset() override {}
};

}  // namespace

Design series(const Design& first, const Design& second) {
  return [=] { return std::make_unique<Series>(first(), second()); };
}

Design band_sum(std::size_t bands) { return design_of<BandSum>(bands); }

}  // namespace rt60::filterbank

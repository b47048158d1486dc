#include <algorithm>
#include <optional>

#include "dereverb/chain.h"
#include "ml/preselection.h"

namespace rt60::dereverb {
namespace {

constexpr double estimate_window = 60;  // Seconds.
constexpr std::size_t hops_between_estimates = 16;

class SpectralChain : public Chain {
 public:
  SpectralChain(const Format& format, std::unique_ptr<Stage> stage)
      : Chain(format), stft_(Stft::hop_near(nominal_hop, format.rate), format.channels), stage_(std::move(stage)) {
    if (stage_->needs_room()) {
      estimator_.emplace(Setup{.format = format, .window = estimate_window});
    }
  }

  [[nodiscard]] std::size_t latency() const override { return stft_.latency() + stage_->delay() * stft_.hop(); }

  void reset() override {
    stft_.reset();
    stage_->reset();
    if (estimator_) {
      estimator_->skip(0);
    }
  }

  void set_room(const Estimate& room) override { room_.set_upstream(room); }
  void set_rt60(double rt60) override { room_.set_fixed(rt60); }
  void set_denoise(float denoise) override { stage_->set_denoise(denoise); }
  void select(ChannelSet channels) override { stage_->select(channels); }
  [[nodiscard]] const RoomChoice& room() const override { return room_; }

 private:
  void on_process(std::span<const float> in, std::span<float> out) override {
    const std::size_t channels = input_format().channels;
    const std::size_t period = hops_between_estimates * stft_.hop() * channels;
    for (std::size_t done = 0; done < in.size();) {
      const auto part = in.subspan(done, std::min(in.size() - done, period - since_estimate_));
      tell_stage();
      stft_.process(part, out.subspan(done, part.size()), [this](Spectra& spectra) { stage_->process(spectra); });
      done += part.size();
      since_estimate_ = (since_estimate_ + part.size()) % period;
      estimate(part);
    }
  }

  void estimate(std::span<const float> samples) {
    if (!estimator_) {
      return;
    }
    estimator_->feed(samples);
    // Without news the room stays as it was.
    if (const std::optional<double> rt60 = since_estimate_ == 0 ? estimator_->rt60() : std::nullopt) {
      room_.set_own(Room(*rt60, octave_centres, estimator_->octave_rt60()));
    }
  }

  void tell_stage() {
    if (room_.room() != told_) {
      told_ = room_.room();
      stage_->set_room(told_);
    }
  }

  Stft stft_;
  std::unique_ptr<Stage> stage_;
  std::optional<ml::Preselection> estimator_;
  std::size_t since_estimate_ = 0;  // Samples.
  RoomChoice room_;
  std::optional<Room> told_;
};

}  // namespace

Grid grid_for(const Format& format) {
  const std::size_t hop = Stft::hop_near(nominal_hop, format.rate);
  return {.channels = static_cast<std::size_t>(format.channels),
          .bins = hop + 1,
          .hop = static_cast<double>(hop) / format.rate};
}

std::unique_ptr<Chain> make_spectral_chain(const Format& format, std::unique_ptr<Stage> stage) {
  return std::make_unique<SpectralChain>(format, std::move(stage));
}

}  // namespace rt60::dereverb

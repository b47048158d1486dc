#include "dereverb/wpe.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "core/error.h"

namespace rt60::dereverb {
namespace {

constexpr double top_frequency = 8000;  // Hz. Air soon absorbs what is above, and it would cost as much again.
// The frames in each channel's filter, by the number of channels. The cost grows with the square of their product.
constexpr std::array<std::size_t, max_wpe_channels> filter_frames{20, 14, 10, 8, 7, 6, 6, 6};

// These were tuned on the training rooms.
constexpr std::size_t delay_frames = 3;  // The newest frame that predicts. Nearer ones would whiten the speech.
constexpr float first_variance = 0.04F;
constexpr float variance_decay = 0.92F;  // From each frame of the filter to the next, as a room's response falls.
constexpr float relaxation = 1e-4F;      // For each frame. More follows a moving talker sooner, and cancels less.
constexpr float past_share = 0.01F;      // Limits the weight of a frame that is far quieter than those before it.
constexpr float max_growth = 2;          // Of a bin's power.
constexpr float gain_frames = 200;
constexpr float no_benefit = 0.01F;
constexpr float full_benefit = 0.05F;

constexpr float tiny = 1e-30F;
constexpr std::size_t stride = 2 * lanes;

/// A complex number for each of `lanes` bins.
struct Complex {
  Lanes re{};
  Lanes im{};
};

[[gnu::always_inline]] inline Complex get(const float* values, std::size_t index) {
  return {load(values + index * stride), load(values + index * stride + lanes)};
}

[[gnu::always_inline]] inline void put(float* values, std::size_t index, const Complex& value) {
  store(values + index * stride, value.re);
  store(values + index * stride + lanes, value.im);
}

[[gnu::always_inline]] inline Complex scaled(const Complex& a, const Lanes& by) { return {a.re * by, a.im * by}; }

/// sum + a b
[[gnu::always_inline]] inline Complex add_product(const Complex& sum, const Complex& a, const Complex& b) {
  return {sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

/// sum + a conj(b)
[[gnu::always_inline]] inline Complex add_conjugate_product(const Complex& sum, const Complex& a, const Complex& b) {
  return {sum.re + a.re * b.re + a.im * b.im, sum.im + a.im * b.re - a.re * b.im};
}

[[gnu::always_inline]] inline Lanes mean_power(const float* values, std::size_t count) {
  Lanes total{};
  for (std::size_t index = 0; index < count; ++index) {
    const Complex value = get(values, index);
    total += value.re * value.re + value.im * value.im;
  }
  return total / static_cast<float>(count);
}

/// One step for one group of bins. In the usual notation `past` is u, `filters` G, `covariance` Q and `update` Qu.
struct Step {
  std::size_t channels = 0;
  std::size_t taps = 0;
  float depth = 0;
  Wpe::PredictionGain* prediction_gain = nullptr;
  const float* prior = nullptr;
  const float* steady = nullptr;
  const float* heard = nullptr;
  const float* past = nullptr;
  float* filters = nullptr;
  float* covariance = nullptr;
  float* output = nullptr;
  float* error = nullptr;
  float* update = nullptr;
};

[[gnu::always_inline]] inline void predict(const Step& step) {
  for (std::size_t channel = 0; channel < step.channels; ++channel) {
    Complex predicted;
    for (std::size_t tap = 0; tap < step.taps; ++tap) {
      predicted = add_conjugate_product(predicted, get(step.past, tap), get(step.filters, channel * step.taps + tap));
    }
    const Complex heard = get(step.heard, channel);
    put(step.error, channel, {heard.re - predicted.re, heard.im - predicted.im});
  }
}

/// Sets `update`, and returns the variance that the filters' uncertainty gives the prediction.
[[gnu::always_inline]] inline Lanes project(const Step& step) {
  const float* row = step.covariance;
  for (std::size_t i = 0; i < step.taps; row += ++i * stride) {
    const Complex past = get(step.past, i);
    Complex sum = scaled(past, get(row, i).re);
    for (std::size_t j = 0; j < i; ++j) {
      const Complex entry = get(row, j);
      sum = add_product(sum, entry, get(step.past, j));
      put(step.update, j, add_conjugate_product(get(step.update, j), past, entry));
    }
    put(step.update, i, sum);
  }
  Complex variance;
  for (std::size_t tap = 0; tap < step.taps; ++tap) {
    variance = add_conjugate_product(variance, get(step.update, tap), get(step.past, tap));
  }
  return variance.re;
}

[[gnu::always_inline]] inline void correct(const Step& step, const Lanes& weight) {
  const Lanes kept = Lanes{} + (1 - relaxation);
  float* row = step.covariance;
  for (std::size_t i = 0; i < step.taps; row += ++i * stride) {
    const Complex gain = scaled(get(step.update, i), weight);
    for (std::size_t channel = 0; channel < step.channels; ++channel) {
      const std::size_t at = channel * step.taps + i;
      put(step.filters, at, add_conjugate_product(get(step.filters, at), gain, get(step.error, channel)));
    }
    const Complex loss = scaled(gain, -kept);
    for (std::size_t j = 0; j <= i; ++j) {
      put(row, j, add_conjugate_product(scaled(get(row, j), kept), loss, get(step.update, j)));
    }
    put(row, i, {get(row, i).re + relaxation * step.prior[i], Lanes{}});
  }
}

/// Sets `output`. The prediction is held back from steady sound, and from a bin that it would make much louder,
/// as when an edit cuts a decay short.
[[gnu::always_inline]] inline void take_off(const Step& step, const Lanes& heard_power, const Lanes& error_power) {
  const Lanes steady_share = load(step.steady) / (heard_power + tiny);
  const Lanes room_share = steady_share < 1 ? 1 - steady_share : Lanes{};
  const Lanes limit = max_growth * heard_power / (error_power + tiny);
  const Lanes depth = step.depth * (limit < room_share ? limit : room_share);
  const Lanes weight = heard_power > 0 ? room_share : Lanes{};
  step.prediction_gain->benefit += sum(weight * (heard_power - error_power) / (heard_power + error_power + tiny));
  step.prediction_gain->weight += sum(weight);
  for (std::size_t channel = 0; channel < step.channels; ++channel) {
    const Complex heard = get(step.heard, channel);
    const Complex error = get(step.error, channel);
    put(step.output, channel, {heard.re + depth * (error.re - heard.re), heard.im + depth * (error.im - heard.im)});
  }
}

/// Returns false if rounding has spoilt the recursion. A spoilt prediction leaves `output` as it is.
RT60_VECTOR_CLONES bool filter_and_learn(Step step) noexcept {
  predict(step);
  const Lanes heard_power = mean_power(step.heard, step.channels);
  const Lanes error_power = mean_power(step.error, step.channels);
  if (!std::isfinite(sum(error_power))) {
    return false;
  }
  take_off(step, heard_power, error_power);
  const Lanes floor = load(step.steady) + past_share * mean_power(step.past, step.taps);
  const Lanes variance = project(step) + error_power + floor + tiny;
  if (!std::isfinite(sum(variance)) || sum(variance > 0 ? Lanes{} : Lanes{} + 1) > 0) {
    return false;
  }
  // Digital silence says nothing about the room.
  correct(step, heard_power > 0 ? 1 / variance : Lanes{});
  return true;
}

std::size_t taps_for(std::size_t channels) {
  if (channels > max_wpe_channels) {
    throw Error("The wpe method takes at most " + std::to_string(max_wpe_channels) + " channels but got " +
                std::to_string(channels) + ". Use the spectral method.");
  }
  return channels * filter_frames[channels - 1];
}

}  // namespace

Wpe::Wpe(const Grid& grid, Depth depth)
    : depth_(depth),
      taps_(taps_for(grid.channels)),
      groups_(std::min(grid.bins, static_cast<std::size_t>(std::lround(top_frequency / grid.spacing()))) / lanes),
      prior_(taps_),
      steady_(groups_.size() * lanes),
      power_(grid.bins),
      output_(grid.channels * stride),
      error_(grid.channels * stride),
      update_(taps_ * stride) {
  start(first_channels(grid.channels));
}

void Wpe::select(ChannelSet channels) { start(channels); }

// Fewer channels have fewer taps, so nothing outgrows the memory that it got at first.
void Wpe::start(ChannelSet channels) {
  channels_ = 0;
  for (std::size_t channel = 0; channel < max_wpe_channels; ++channel) {
    if (channels[channel]) {
      selected_[channels_++] = channel;
    }
  }
  taps_ = taps_for(channels_);
  prediction_gain_ = {};
  for (std::size_t tap = 0; tap < taps_; ++tap) {
    const std::size_t frame = tap / channels_;
    prior_[tap] = first_variance * std::pow(variance_decay, static_cast<float>(frame));
  }
  for (Group& group : groups_) {
    restart(group);
  }
}

void Wpe::reset() {
  steady_.reset();
  for (Group& group : groups_) {
    std::ranges::fill(group.past, 0.0F);
  }
}

void Wpe::restart(Group& group) const {
  group.past.assign((delay_frames * channels_ + taps_) * stride, 0.0F);
  group.filters.assign(channels_ * taps_ * stride, 0.0F);
  group.covariance.assign(taps_ * (taps_ + 1) / 2 * stride, 0.0F);
  for (std::size_t tap = 0; tap < taps_; ++tap) {
    std::fill_n(&group.covariance[(tap * (tap + 1) / 2 + tap) * stride], lanes, prior_[tap]);
  }
}

void Wpe::process(Spectra& spectra) {
  spectra.mean_power(power_);
  for (const float scale = static_cast<float>(spectra.channels()) / static_cast<float>(channels_);
       float& power : power_) {
    power *= scale;
  }
  steady_.update(power_);
  const float benefit = prediction_gain_.benefit / (prediction_gain_.weight + tiny);
  const float depth =
      depth_ == Depth::full ? 1 : std::clamp((benefit - no_benefit) / (full_benefit - no_benefit), 0.0F, 1.0F);
  const float before = prediction_gain_.weight;
  for (std::size_t index = 0; index < groups_.size(); ++index) {
    process_group(groups_[index], spectra, index * lanes, depth);
  }
  // The prediction gain fades only as new evidence comes, so a pause forgets nothing.
  const float kept =
      1 - (prediction_gain_.weight - before) / (gain_frames * static_cast<float>(groups_.size() * lanes));
  prediction_gain_ = {prediction_gain_.benefit * kept, prediction_gain_.weight * kept};
}

void Wpe::process_group(Group& group, Spectra& spectra, std::size_t first_bin, float depth) {
  std::shift_right(group.past.begin(), group.past.end(), static_cast<std::ptrdiff_t>(channels_ * stride));
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    const std::size_t row = selected_[channel];
    const Complex heard{load(spectra.real(row) + first_bin), load(spectra.imag(row) + first_bin)};
    put(group.past.data(), channel, heard);
    put(output_.data(), channel, heard);
  }
  const bool sound = filter_and_learn({.channels = channels_,
                                       .taps = taps_,
                                       .depth = depth,
                                       .prediction_gain = &prediction_gain_,
                                       .prior = prior_.data(),
                                       .steady = &steady_.power()[first_bin],
                                       .heard = group.past.data(),
                                       .past = &group.past[delay_frames * channels_ * stride],
                                       .filters = group.filters.data(),
                                       .covariance = group.covariance.data(),
                                       .output = output_.data(),
                                       .error = error_.data(),
                                       .update = update_.data()});
  if (!sound) {
    restart(group);
  }
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    const Complex output = get(output_.data(), channel);
    store(spectra.real(selected_[channel]) + first_bin, output.re);
    store(spectra.imag(selected_[channel]) + first_bin, output.im);
  }
}

}  // namespace rt60::dereverb

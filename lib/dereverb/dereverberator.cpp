#include "dereverb/dereverberator.h"

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "dereverb/neural/recurrent_suppressor.h"
#include "dereverb/noise_suppressor.h"
#include "dereverb/spectral_suppressor.h"
#include "dereverb/wpe.h"

namespace rt60::dereverb {
namespace {

constexpr float glide_seconds = 0.03F;

bool has_network(Method method) { return method == Method::automatic || method == Method::studio; }

Method in_effect(Method method, int channels) {
  return has_network(method) && std::cmp_greater(channels, max_wpe_channels) ? Method::spectral : method;
}

std::unique_ptr<Stage> make_network(const Grid& grid, const Settings& settings) {
  const neural::Pieces pieces = settings.method == Method::studio ? neural::long_pieces
                                : settings.look_ahead             ? neural::short_pieces
                                                                  : neural::Pieces{};
  const neural::Model& model = settings.model != nullptr ? *settings.model
                               : pieces.length > 1       ? neural::studio_model()
                                                         : neural::live_model();
  return std::make_unique<neural::RecurrentSuppressor>(grid, model, pieces);
}

std::unique_ptr<Stage> make_stage(const Grid& grid, const Settings& settings) {
  if (has_network(settings.method)) {
    return make_network(grid, settings);
  }
  if (settings.method == Method::wpe) {
    return std::make_unique<NoiseSuppressor>(grid, std::make_unique<Wpe>(grid, Wpe::Depth::judged));
  }
  return std::make_unique<NoiseSuppressor>(grid, std::make_unique<SpectralSuppressor>(grid));
}

std::unique_ptr<Processor> make_chain(const Format& format, Settings settings, Controls& controls) {
  require_audio(format, "rt60dereverb");
  // The same method for all, so that a channel that is apart is as late as the others.
  settings.method = in_effect(settings.method, format.channels);
  const auto make = [&settings](const Format& own, Controls& its) {
    return settings.method == Method::mask ? make_mask_chain(own, its)
                                           : make_spectral_chain(own, make_stage(grid_for(own), settings), its);
  };
  return format.channels == 1 ? make(format, controls) : std::make_unique<ChannelGroups>(format, make, controls);
}

float blend(float original, float processed, float amount) { return original + amount * (processed - original); }

}  // namespace

bool goes_by_decay(Method method, int channels) {
  return method == Method::mask || in_effect(method, channels) == Method::spectral;
}

Dereverberator::Dereverberator(const Format& format, const Settings& settings)
    : Processor(format, format),
      chain_(make_chain(format, settings, controls_)),
      loudness_(format, chain_->latency()),
      delay_(chain_->latency() * format.channels),
      original_(max_block * format.channels) {
  if (format.channels > 1) {
    bypass_.emplace(format, chain_->latency());
    links_.emplace(format);
    groups_ = dynamic_cast<ChannelGroups*>(chain_.get());
  }
  set_link_channels(settings.link_channels);
  set_amount(settings.amount);
  set_denoise(settings.denoise);
  set_keep_loudness(settings.keep_loudness);
  set_rt60(settings.rt60);
}

void Dereverberator::reset() {
  chain_->reset();
  loudness_.reset();
  if (bypass_) {
    bypass_->reset();
  }
  if (links_) {
    links_->reset();
  }
  delay_.reset();
  flowing_ = false;
}

void Dereverberator::set_amount(double amount) {
  if (!(amount >= 0 && amount <= 1)) {
    throw Error("The amount must be between 0 and 1.");
  }
  wanted_amount_ = static_cast<float>(amount);
}

void Dereverberator::set_denoise(double denoise) {
  if (!(denoise >= 0 && denoise <= 1)) {
    throw Error("The share of the noise to remove must be between 0 and 1.");
  }
  controls_.denoise = static_cast<float>(denoise);
  if (bypass_) {
    bypass_->set_denoise(controls_.denoise);
  }
}

void Dereverberator::set_link_channels(Linking linking) {
  linking_ = linking;
  if (bypass_) {
    bypass_->set_enabled(linking != Linking::never);
  }
  relink();
}

void Dereverberator::relink() {
  if (links_) {
    const ChannelSet all = first_channels(input_format().channels);
    groups_->link(linking_ == Linking::automatic ? links_->main_group()
                  : linking_ == Linking::always  ? all
                                                 : ChannelSet());
  }
}

void Dereverberator::process_speech(std::span<const float> in, std::span<float> out) {
  for (std::size_t done = 0, count = in.size(); done < in.size(); done += count) {
    if (bypass_ && links_) {
      count = std::min(in.size() - done, std::min(bypass_->missing(), links_->missing()) * input_format().channels);
    }
    const auto part = out.subspan(done, count);
    const auto speech = bypass_ ? bypass_->split(in.subspan(done, count)) : in;
    chain_->process(speech, part);
    loudness_.process(speech, part);
    if (bypass_ && links_) {
      links_->add(in.subspan(done, count));
      relink();
      const ChannelSet before = bypass_->selected();
      bypass_->join(part);
      if (bypass_->selected() != before) {
        controls_.selected = bypass_->selected();
      }
    }
  }
}

// The chain runs at an amount of 0 too, so that it knows the room when the amount is raised.
void Dereverberator::on_process(std::span<const float> in, std::span<float> out) {
  process_speech(in, out);
  delay_.process(in, std::span(original_).first(in.size()));
  if (!flowing_) {
    amount_ = wanted_amount_;
    flowing_ = true;
  }
  const float step = 1 / (glide_seconds * static_cast<float>(input_format().rate));
  std::size_t at = 0;
  while (at < out.size() && amount_ != wanted_amount_) {
    amount_ = std::clamp(wanted_amount_, amount_ - step, amount_ + step);
    for (const std::size_t end = at + input_format().channels; at < end; ++at) {
      out[at] = blend(original_[at], out[at], amount_);
    }
  }
  for (const float amount = amount_; at < out.size(); ++at) {
    out[at] = blend(original_[at], out[at], amount);
  }
}

}  // namespace rt60::dereverb

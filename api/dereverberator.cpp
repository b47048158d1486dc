#include <rt60/dereverberator.h>

#include <algorithm>
#include <map>

#include "boundary.h"
#include "dereverb/dereverberator.h"

using rt60::api::guarded;
using rt60::api::required;
using rt60::dereverb::Dereverberator;
using rt60::dereverb::Method;

struct Rt60Dereverberator {
  Dereverberator inner;
  std::vector<float> block = std::vector<float>(rt60::max_block * inner.input_format().channels);
};

namespace {

Method method_named(const std::string& name) {
  const std::map<std::string, Method> methods{{"auto", Method::automatic},
                                              {"mask", Method::mask},
                                              {"spectral", Method::spectral},
                                              {"studio", Method::studio},
                                              {"wpe", Method::wpe}};
  const auto found = methods.find(name);
  if (found == methods.end()) {
    throw rt60::Error("The method must be auto, mask, spectral, studio or wpe, not '" + name + "'.");
  }
  return found->second;
}

Dereverberator& inner_of(Rt60Dereverberator* dereverberator) {
  return required(dereverberator, "dereverberator")->inner;
}

}  // namespace

Rt60Dereverberator* rt60_dereverberator_new(const char* method, int rate, int channels) {
  Rt60Dereverberator* dereverberator = nullptr;
  guarded([&] {
    const rt60::Format format{rate, channels};
    rt60::validate(format);
    dereverberator =
        new Rt60Dereverberator{Dereverberator(format, {.method = method_named(required(method, "method"))})};
  });
  return dereverberator;
}

void rt60_dereverberator_free(Rt60Dereverberator* dereverberator) { delete dereverberator; }

bool rt60_dereverberator_process(Rt60Dereverberator* dereverberator, const float* in, float* out, size_t frames) {
  return guarded([&] {
    const size_t total = frames * inner_of(dereverberator).input_format().channels;
    // Through a copy, so that `in` may be `out`.
    std::vector<float>& block = dereverberator->block;
    for (size_t at = 0; at < total; at += block.size()) {
      const size_t count = std::min(block.size(), total - at);
      std::copy_n(required(in, "input") + at, count, block.begin());
      dereverberator->inner.process({block.data(), count}, {required(out, "output") + at, count});
    }
  });
}

size_t rt60_dereverberator_latency(const Rt60Dereverberator* dereverberator) {
  return dereverberator != nullptr ? dereverberator->inner.latency() : 0;
}

bool rt60_dereverberator_set_amount(Rt60Dereverberator* dereverberator, double amount) {
  return guarded([&] { inner_of(dereverberator).set_amount(amount); });
}

bool rt60_dereverberator_set_denoise(Rt60Dereverberator* dereverberator, double denoise) {
  return guarded([&] { inner_of(dereverberator).set_denoise(denoise); });
}

bool rt60_dereverberator_set_keep_loudness(Rt60Dereverberator* dereverberator, bool keep) {
  return guarded([&] { inner_of(dereverberator).set_keep_loudness(keep); });
}

bool rt60_dereverberator_set_link_channels(Rt60Dereverberator* dereverberator, const char* linking) {
  return guarded([&] {
    constexpr std::array<std::string_view, 3> names{"auto", "always", "never"};
    const auto* const found = std::ranges::find(names, required(linking, "linking"));
    if (found == names.end()) {
      throw rt60::Error(std::string("Channels are linked by auto, always or never, not '") + linking + "'.");
    }
    inner_of(dereverberator).set_link_channels(static_cast<rt60::dereverb::Linking>(found - names.begin()));
  });
}

bool rt60_dereverberator_set_rt60(Rt60Dereverberator* dereverberator, double seconds) {
  return guarded([&] {
    if (!(seconds >= 0 && seconds <= rt60::max_room_rt60)) {
      throw rt60::Error("The reverberation time must be between 0 and 20 seconds.");
    }
    inner_of(dereverberator).set_rt60(seconds);
  });
}

bool rt60_dereverberator_reset(Rt60Dereverberator* dereverberator) {
  return guarded([&] { inner_of(dereverberator).reset(); });
}

#pragma once

// Every estimator and processor of the library, for the tests that all of them must pass.

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "dereverb/dereverberator.h"
#include "envelope/follower.h"
#include "filterbank/filterbank.h"
#include "methods/methods.h"
#include "ml/ml.h"

namespace rt60::test {

/// All take plain audio in two channels.
using MakeEstimator = std::function<std::unique_ptr<Estimator>(const Setup&)>;
using MakeProcessor = std::unique_ptr<Processor> (*)(const Format&);

template <ml::Mode Mode>
std::unique_ptr<Estimator> ml_in_mode(const Setup& setup) {
  return ml::make_estimator(setup, {.mode = Mode});
}

inline const std::vector<MakeEstimator> estimators = [] {
  std::vector<MakeEstimator> all;
  for (const Method& method : methods()) {
    all.emplace_back([&method](Setup setup) {
      setup.format.envelope = method.takes_audio() ? Envelope::none : Envelope::linear;
      return method.make(setup);
    });
  }
  all.insert(all.end(), {ml_in_mode<ml::Mode::online>, ml_in_mode<ml::Mode::block>});
  return all;
}();

template <dereverb::Method Which>
std::unique_ptr<Processor> dereverberator(const Format& format) {
  return std::make_unique<dereverb::Dereverberator>(format, dereverb::Settings{.method = Which});
}

template <filterbank::Type Type, bool ZeroPhase = false>
std::unique_ptr<Processor> splitter(const Format& format) {
  return filterbank::make_splitter(format, {.type = Type, .zero_phase = ZeroPhase});
}

inline const std::array<MakeProcessor, 10> processors{
    dereverberator<dereverb::Method::automatic>,
    dereverberator<dereverb::Method::mask>,  // The default filterbank, the mask and the merge.
    dereverberator<dereverb::Method::spectral>,
    dereverberator<dereverb::Method::wpe>,
    dereverberator<dereverb::Method::studio>,
    splitter<filterbank::Type::octave, true>,
    splitter<filterbank::Type::warped_dct>,
    splitter<filterbank::Type::fir>,
    splitter<filterbank::Type::gammatone>,
    [](const Format& format) -> std::unique_ptr<Processor> {
      return std::make_unique<envelope::Follower>(format, envelope::Settings{.zero_phase = true});
    },
};

}  // namespace rt60::test

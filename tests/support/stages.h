#pragma once

// Every estimator and processor of the library, for the tests that all of them must pass.

#include <array>
#include <memory>

#include "cepstrum/averager.h"
#include "coherence/listener.h"
#include "dereverb/dereverberator.h"
#include "envelope/follower.h"
#include "filterbank/filterbank.h"
#include "learned/learned.h"
#include "ml/ml.h"
#include "schroeder/schroeder.h"
#include "slope/slope.h"

namespace rt60::test {

/// All take plain audio in two channels.
using MakeEstimator = std::unique_ptr<Estimator> (*)(const Setup&);
using MakeProcessor = std::unique_ptr<Processor> (*)(const Format&);

template <ml::Mode Mode>
std::unique_ptr<Estimator> ml_in_mode(const Setup& setup) {
  return ml::make_estimator(setup, {.mode = Mode});
}

template <typename Method, typename Settings>
std::unique_ptr<Estimator> by_default(const Setup& setup) {
  return std::make_unique<Method>(setup, Settings{});
}

inline const std::array<MakeEstimator, 8> estimators{
    [](const Setup& setup) -> std::unique_ptr<Estimator> { return std::make_unique<learned::Learned>(setup); },
    ml_in_mode<ml::Mode::preselect>,
    ml_in_mode<ml::Mode::online>,
    ml_in_mode<ml::Mode::block>,
    by_default<cepstrum::Averager, cepstrum::Settings>,
    by_default<coherence::Listener, coherence::Settings>,
    by_default<schroeder::Schroeder, schroeder::Settings>,
    [](const Setup& audio) {
      Setup setup = audio;
      setup.format.envelope = Envelope::linear;
      return by_default<slope::Slope, slope::Settings>(setup);
    },
};

template <dereverb::Method Method>
std::unique_ptr<Processor> dereverberator(const Format& format) {
  return std::make_unique<dereverb::Dereverberator>(format, dereverb::Settings{.method = Method});
}

template <filterbank::Type Type, bool ZeroPhase = false>
std::unique_ptr<Processor> splitter(const Format& format) {
  return filterbank::make_splitter(format, {.type = Type, .zero_phase = ZeroPhase});
}

inline const std::array<MakeProcessor, 9> processors{
    dereverberator<dereverb::Method::automatic>,
    dereverberator<dereverb::Method::mask>,  // The default filterbank, the mask and the merge.
    dereverberator<dereverb::Method::spectral>,
    dereverberator<dereverb::Method::wpe>,
    splitter<filterbank::Type::octave, true>,
    splitter<filterbank::Type::warped_dct>,
    splitter<filterbank::Type::fir>,
    splitter<filterbank::Type::gammatone>,
    [](const Format& format) -> std::unique_ptr<Processor> {
      return std::make_unique<envelope::Follower>(format, envelope::Settings{.zero_phase = true});
    },
};

}  // namespace rt60::test

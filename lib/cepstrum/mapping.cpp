#include "cepstrum/mapping.h"

namespace rt60::cepstrum {
namespace {

// As printed by lab.train.cepstrum; docs/methods/cepstrum.md names the data.
constexpr Polynomials fitted{.rt60 = {-0.0372, 0.9412, 0.0137}, .edt = {-0.0839, 0.9876, -0.0249}};
// Adrian and Bitzer's table 1.
constexpr Polynomials paper{.rt60 = {-0.1090, 0.8843, 0.1773}, .edt = {-0.1732, 1.0302, 0.0881}};

}  // namespace

Polynomials polynomials(Mapping mapping) {
  if (mapping == Mapping::none) {
    return {};
  }
  return mapping == Mapping::paper ? paper : fitted;
}

}  // namespace rt60::cepstrum

// Gives the training code the cues that the dereverberator itself computes, through a C function for ctypes.

#include <algorithm>
#include <memory>
#include <vector>

#include "dereverb/chain.h"
#include "dereverb/cues.h"
#include "dsp/fast_log.h"

namespace {

using namespace rt60;
using namespace rt60::dereverb;

class Recorder : public Stage {
 public:
  Recorder(const Grid& grid, float* rows) : cues_(grid), rows_(rows), next_(rows) {}

  void process(Spectra& spectra) override {
    cues_.analyse(spectra);
    next_ = std::ranges::copy(cues_.values(), next_).out;
    *next_++ = cues_.peak();
  }
  [[nodiscard]] bool needs_room() const override { return true; }
  void set_room(const std::optional<Room>& room) override { cues_.set_room(room); }
  void reset() override {
    cues_.reset();
    next_ = rows_;
  }

 private:
  Cues cues_;
  float* rows_;
  float* next_;
};

const Format format{.rate = 16000};

}  // namespace

/// Writes a row for each whole hop of the last of `passes` through `samples`: the cues, then their peak.
/// `rt60` is in seconds, or 0 to estimate it on the way.
extern "C" void rt60_cues(const float* samples, std::size_t count, double rt60, int passes, float* rows) {
  const auto chain = make_spectral_chain(format, std::make_unique<Recorder>(grid_for(format), rows));
  chain->set_rt60(rt60);
  std::vector<float> unused(count);
  for (int pass = 0; pass < passes; ++pass) {
    chain->reset();
    chain->process({samples, count}, unused);
  }
}

/// Writes the natural logarithms of the bands' mean powers, a row for each whole hop.
extern "C" void rt60_band_levels(const float* samples, std::size_t count, float* rows) {
  const Grid grid = grid_for(format);
  Stft stft(grid.bins - 1, 1);
  std::vector<float> power(grid.bins);
  std::vector<float> unused(count);
  stft.process({samples, count}, unused, [&](Spectra& spectra) {
    spectra.mean_power(power);
    rows = std::ranges::transform(band_means(power), rows, fast_log).out;
  });
}

extern "C" std::size_t rt60_band_edge(std::size_t band) { return band_edge(band); }

// Gives the training code the cues that the dereverberator itself computes, through a C function for ctypes.

#include <algorithm>
#include <memory>
#include <vector>

#include "dereverb/chain.h"
#include "dereverb/cues.h"

namespace {

using namespace rt60;
using namespace rt60::dereverb;

class Recorder : public Stage {
 public:
  Recorder(const Grid& grid, bool needs_room, const float* gains, float* rows)
      : cues_(grid), needs_room_(needs_room), gains_(gains), rows_(rows), next_(rows) {}

  void process(Spectra& spectra) override {
    cues_.analyse(spectra);
    BandValues gains;
    std::copy_n(gains_ + frames_++ * cue_bands, cue_bands, gains.begin());
    cues_.adapt(gains);
    next_ = std::ranges::copy(cues_.values(), next_).out;
    *next_++ = cues_.peak();
  }
  [[nodiscard]] bool needs_room() const override { return needs_room_; }
  void set_room(const std::optional<Room>& room) override { cues_.set_room(room); }
  void reset() override {
    cues_.reset();
    frames_ = 0;
    next_ = rows_;
  }

 private:
  Cues cues_;
  bool needs_room_;
  const float* gains_;
  float* rows_;
  float* next_;
  std::size_t frames_ = 0;
};

}  // namespace

/// Writes a row for each whole hop of the last of `passes` through `count` interleaved `samples`: the cues, then their
/// peak. `rt60` is in seconds, or 0 to estimate it on the way. `gains` has a row for each hop too, for Cues::adapt().
extern "C" void rt60_cues(const float* samples, std::size_t count, int rate, int channels, double rt60, int passes,
                          const float* gains, float* rows) {
  const Format format{.rate = rate, .channels = channels};
  const auto chain = make_spectral_chain(format, std::make_unique<Recorder>(grid_for(format), rt60 == 0, gains, rows));
  chain->set_rt60(rt60);
  std::vector<float> unused(count);
  for (int pass = 0; pass < passes; ++pass) {
    chain->reset();
    chain->process({samples, count}, unused);
  }
}

extern "C" std::size_t rt60_band_edge(std::size_t band) { return band_edge(band); }

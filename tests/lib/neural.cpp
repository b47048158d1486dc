// The plumbing around the dereverberator's recurrent network, with a stand-in for its weights.

#include <algorithm>
#include <array>

#include "dereverb/chains.h"
#include "dereverb/neural/recurrent_suppressor.h"
#include "support/allocations.h"
#include "support/archives.h"
#include "support/processing.h"
// Last, for Check's macros.
#include "support/lib_test.h"

using namespace rt60;
using namespace rt60::dereverb;
using namespace rt60::test;

namespace {

constexpr std::array rates{8000, 16000, 44100, 96000};

constexpr std::array<neural::Pieces, 3> all_pieces{{{1, 1}, neural::short_pieces, {32, 24}}};

std::unique_ptr<Processor> stand_in(neural::Pieces pieces, int rate, int channels = 1) {
  static Controls controls{.denoise = 0.5F};
  static const neural::Model live{network::Archive(stand_in_dereverberator())};
  static const neural::Model studio{network::Archive(stand_in_studio())};
  const Format format{rate, channels};
  auto stage =
      std::make_unique<neural::RecurrentSuppressor>(grid_for(format), pieces.length > 1 ? studio : live, pieces);
  return make_spectral_chain(format, std::move(stage), controls);
}

Signal talk(int rate) { return talk_in_room(1.5, rate, 0.5, 1); }

}  // namespace

TEST_ROWS(the_output_depends_neither_on_the_blocks_nor_on_the_level, rates.size() * all_pieces.size()) {
  const int rate = rates[row % rates.size()];
  const neural::Pieces pieces = all_pieces[row / rates.size()];
  const Signal input = talk(rate);
  const Signal output = run_aligned(*stand_in(pieces, rate), input, 77);
  CHECK(error_db(output, input) > -20);
  CHECK(run_aligned(*stand_in(pieces, rate), input, 5000) == output);
  CHECK(error_db(scaled(run_aligned(*stand_in(pieces, rate), scaled(input, 1e-3)), 1e3), output) < -40);
}

TEST_ROWS(channels_keep_their_balance_and_polarity, all_pieces.size()) {
  const Signal input = talk(16000);
  const Signal output = run_aligned(*stand_in(all_pieces[row], 16000, 2), interleave({input, scaled(input, -0.5)}));
  CHECK(error_db(channel_of(output, 1, 2), scaled(channel_of(output, 0, 2), -0.5)) < -60);
}

TEST_ROWS(a_reset_lets_no_old_audio_through_and_nothing_allocates, all_pieces.size()) {
  const auto chain = stand_in(all_pieces[row], 16000);
  const Signal input = talk(16000);
  const Signal silence(input.size());
  Signal output(input.size());
  const long before = allocations();
  chain->process(input, output);
  chain->reset();
  chain->process(silence, output);
  const long after = allocations();
  CHECK_NEAR(after - before, 0, 0);
  CHECK(output == silence);
}

TEST_ROWS(wild_samples_give_finite_ones, all_pieces.size()) {
  const Signal input = joined(joined(noise(0.5, 16000, 1, 1e9), noise(0.5, 16000, 2, 1e-30)), Signal(8000, 1));
  CHECK(std::ranges::all_of(run_aligned(*stand_in(all_pieces[row], 16000), input),
                            [](float x) { return std::isfinite(x); }));
}

TEST(a_straight_line_is_taken_out_of_a_frame_and_put_back_exactly) {
  Stft stft(256, 1);
  neural::Drift drift({.channels = 1, .bins = stft.bins()});
  Signal ramp(4096);
  std::ranges::generate(ramp, [at = 0.0F]() mutable { return at += 1e-3F; });
  for (const float share : {0.0F, 1.0F}) {
    Signal output(ramp.size());
    stft.reset();
    stft.process(ramp, output, [&](Spectra& spectra) {
      drift.take_out(spectra);
      drift.put_back(spectra, share);
    });
    CHECK_NEAR(output[3000], share * ramp[3000 - stft.latency()], 0.01);
  }
}

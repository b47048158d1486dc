#include <algorithm>
#include <array>
#include <string>

#include "base/caps.h"
#include "support/gst_test.h"

using namespace rt60;
using namespace rt60::test;

namespace {

Format output_format(const Harness& harness) {
  const gst::CapsPtr caps(gst_pad_get_current_caps(harness.get()->sinkpad));
  return gst::format_of(caps.get());
}

}  // namespace

TEST(each_source_has_its_bands_side_by_side_and_the_caps_name_them) {
  Harness harness("rt60filterbank type=octave min-frequency=500 max-frequency=2000", 16000, 2);
  harness.push(interleave({tone(0.5, 16000, 2000), tone(0.5, 16000, 500)}));
  const Format format = output_format(harness);
  CHECK(format.channels == 6 && format.band_centres == std::vector<double>{500, 1000, 2000});
  const Signal out = harness.output();
  for (int channel = 0; channel < 6; ++channel) {
    CHECK_NEAR(rms(channel_of(out, channel, 6)), channel == 2 || channel == 3 ? 0.707 : 0, 0.09);
  }
}

TEST_ROWS(a_merge_restores_the_input_with_its_length_and_timing, 6) {
  const std::string bank = std::array{"",         "type=warped-dct warp=erb",         "type=warped-dft",
                                      "type=fir", "type=butterworth zero-phase=true", "type=butterworth-linear"}
                               .at(row);
  Harness harness("rt60filterbank " + bank + " ! rt60merge", 16000, 2);
  // Only the default bank keeps the last milliseconds of a stream that stops in mid-sound.
  const Signal pause(row == 0 ? 0 : 2000);
  const Signal in = joined(interleave({talk_in_room(3, 16000, 0.4, 1), talk_in_room(3, 16000, 0.4, 2)}), pause);
  harness.push(in);
  harness.end();
  const Signal out = harness.output();
  CHECK(out.size() == in.size() && output_format(harness) == Format{16000, 2});
  CHECK(decibels(rms(in) / rms(mix(out, in, -1))) > 30);
}

TEST(zero_phase_keeps_an_impulse_in_place_and_reports_its_latency) {
  Harness harness("rt60filterbank type=octave bands=1 min-frequency=250 zero-phase=true", 8000);
  Signal in(8000);
  in[4000] = 1;
  harness.push(in);
  Signal out = harness.output();
  const auto held = static_cast<double>(in.size() - out.size());
  CHECK(held > 0);
  gst_harness_set_live(harness.get(), TRUE);
  CHECK_NEAR(static_cast<double>(gst_harness_query_latency(harness.get())) / GST_SECOND, held / 8000, 1e-6);
  CHECK(std::ranges::max_element(out) - out.begin() == 4000);
}

TEST(a_bank_with_no_inverse_is_refused_with_the_names_of_those_that_have_one) {
  Harness harness("rt60filterbank type=gammatone ! rt60merge", 16000);
  CHECK(harness.push(noise(0.1, 16000, 1)) != GST_FLOW_OK);
  const std::string error = harness.error();
  CHECK(error.find("gammatone filterbank has no inverse") != std::string::npos);
  CHECK(error.find("warped-dct") != std::string::npos);
}

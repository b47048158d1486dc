#include "support/gst_test.h"

using namespace rt60::test;

namespace {

constexpr int rate = 16000;

Signal recording(double after) {
  const Signal dry = joined(sweep_signal(4, rate, 30, 7680, 0.03), Signal(static_cast<std::size_t>(after * rate)));
  return mix(play(dry, room(0.6, rate, 1)), noise(4 + after, rate, 2), 0.003);
}

}  // namespace

TEST(a_live_sweep_is_measured_without_waiting_for_the_end_of_the_stream) {
  Harness harness("rt60sweep name=it ! rt60schroeder", rate);
  harness.push(recording(14));
  const auto events = harness.messages("rt60-event");
  CHECK(events.size() == 1);
  CHECK_NEAR(events.front().number("rt60"), 0.6, 0.04);
  const rt60::gst::Ptr<GstElement> element(gst_bin_get_by_name(GST_BIN(harness.get()->element), "it"));
  double octave_time = 0;
  g_object_get(element.get(), "octave-time", &octave_time, nullptr);
  CHECK_NEAR(octave_time, 0.5, 0.002);
}

TEST(the_response_fits_in_the_inputs_length_whatever_the_buffers) {
  const Signal input = recording(1);
  const auto output_with = [&](std::size_t frames) {
    Harness harness("rt60sweep", rate);
    harness.push(input, frames);
    harness.end();
    return harness.output();
  };
  const Signal output = output_with(1 << 20);
  CHECK(output.size() == input.size() && rms(output) > 0);
  CHECK(output == output_with(97));
}

TEST(a_seek_forgets_a_sweep_in_progress) {
  Harness harness("rt60sweep", rate);
  harness.push(recording(1));
  harness.seek(0);
  harness.push(noise(2, rate, 1, 1e-3));
  harness.end();
  CHECK(rms(harness.output()) == 0);
}

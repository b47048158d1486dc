#include <algorithm>
#include <array>
#include <string>

#include "support/gst_test.h"

using namespace rt60::test;

TEST(each_impulse_is_posted_without_waiting_for_the_end_of_the_stream) {
  Harness harness("rt60schroeder", 16000, 2);
  const Signal dry = claps(6, 16000, 1, 3);
  const Signal hiss = noise(6, 16000, 2, 1e-5);
  harness.push(interleave({mix(play(dry, room(0.5, 16000, 3)), hiss), mix(play(dry, room(0.5, 16000, 4)), hiss)}));
  const auto events = harness.messages("rt60-event");
  CHECK(events.size() == 2);
  for (std::size_t index = 0; index < events.size(); ++index) {
    CHECK_NEAR(static_cast<double>(events[index].time("timestamp")) / GST_SECOND, 1.5 + 3.0 * index, 0.003);
    CHECK_NEAR(events[index].number("rt60"), 0.5, 0.05);
  }
  const auto messages = harness.messages();
  CHECK(messages.front().text("status") == "no-impulse" && !messages.front().has("rt60"));
  CHECK(messages.back().number("rt60") == events.back().number("rt60"));
  CHECK(messages.back().array("channel-rt60").size() == 2 && messages.back().has("rt60-4000"));
}

TEST_ROWS(behind_any_bank_each_band_has_its_figures, 6) {
  const std::string bank = std::array{"",
                                      "type=third-octave zero-phase=true",
                                      "type=warped-dct",
                                      "type=warped-dft warp=erb",
                                      "type=fir",
                                      "type=gammatone"}
                               .at(row);
  Harness harness("rt60filterbank " + bank + " ! rt60schroeder", 16000);
  harness.push(joined(Signal(1600), room(1.2, 16000, 5)));  // Room for the filters that ring in advance.
  const Message message = harness.final_message();
  CHECK_NEAR(message.number("rt60"), 1.2, 0.08);
  CHECK_NEAR(message.number("drr"), -5, 1.5);
  const auto centres = message.array("band-centres");
  CHECK(message.array("band-nlse").size() == centres.size() && centres.size() > 8);
  for (std::size_t band = 0; band < centres.size(); ++band) {
    CHECK_NEAR(message.array("band-rt60")[band], 1.2, centres[band] > 400 ? 0.2 : 0.6);
  }
}

// The duties of a filter element. Every filter is in a row of one table, and goes through every test.

#include <algorithm>
#include <array>

#include "base/caps.h"
#include "support/gst_test.h"

using namespace rt60::test;

namespace {

constexpr int rate = 16000;

const std::array subjects{
    "rt60filterbank",
    "rt60filterbank type=octave zero-phase=true",
    "rt60filterbank ! rt60merge",
    "rt60envelope",
    "rt60filterbank ! rt60envelope detector=rectify zero-phase=true scale=db",
    "rt60filterbank ! rt60mask ! rt60merge",
    "rt60filterbank ! rt60envelope ! rt60slope ! rt60mask ! rt60merge",
    "rt60cepstralmean",
    "audioconvert ! audio/x-raw,channels=2 ! rt60segmenter",
    "rt60dereverb",
    "rt60dereverb look-ahead=true",
    "rt60dereverb method=studio",
    "rt60dereverb method=mask",
    "rt60dereverb method=spectral",
    "rt60dereverb method=wpe",
};

Signal talk(double seconds) { return talk_in_room(seconds, rate, 0.6, 1); }

int output_channels(const Harness& harness) {
  const rt60::gst::CapsPtr caps(gst_pad_get_current_caps(harness.get()->sinkpad));
  return rt60::gst::format_of(caps.get()).channels;
}

Signal filtered(int row, const Signal& input, std::size_t frames = 1024) {
  Harness harness(subjects[row], rate);
  CHECK(harness.push(input, frames) == GST_FLOW_OK);
  harness.end();
  return harness.output();
}

/// Checks that the buffers cover the time from `start` to `end` with no hole.
void check_span(const std::vector<rt60::gst::BufferPtr>& buffers, GstClockTime start, GstClockTime end) {
  for (const auto& buffer : buffers) {
    CHECK(GST_BUFFER_PTS(buffer.get()) == start);
    CHECK(GST_BUFFER_IS_DISCONT(buffer.get()) == (&buffer == &buffers.front()));
    start += GST_BUFFER_DURATION(buffer.get());
  }
  CHECK(start == end);
}

}  // namespace

TEST_ROWS(output_has_the_inputs_length_and_times, subjects.size()) {
  for (const double seconds : {1.0, 0.002}) {  // The second is shorter than any look-ahead.
    Harness harness(subjects[row], rate, 2);
    harness.seek(5 * GST_SECOND);
    harness.push(noise(2 * seconds, rate, 1, 0.1), 333);
    harness.end();
    const auto buffers = harness.buffers();
    check_span(buffers, 5 * GST_SECOND, 5 * GST_SECOND + std::llround(seconds * GST_SECOND));
    std::size_t bytes = 0;
    for (const auto& buffer : buffers) {
      bytes += gst_buffer_get_size(buffer.get());
    }
    CHECK(bytes == std::lround(seconds * rate) * output_channels(harness) * sizeof(float));
  }
}

TEST_ROWS(output_does_not_depend_on_buffer_size, subjects.size()) {
  const Signal input = talk(4);
  CHECK(filtered(row, input, 97) == filtered(row, input, 1 << 20));
}

TEST_ROWS(the_latency_reported_is_the_audio_held_back, subjects.size()) {
  Harness harness(subjects[row], rate);
  gst_harness_set_live(harness.get(), TRUE);
  harness.push(talk(7), 160);
  const auto frames = static_cast<double>(harness.output().size()) / output_channels(harness);
  CHECK_NEAR(static_cast<double>(gst_harness_query_latency(harness.get())) / GST_SECOND, 7 - frames / rate, 1e-6);
}

TEST_ROWS(a_seek_lets_no_old_audio_through, subjects.size()) {
  Harness harness(subjects[row], rate);
  harness.push(noise(1, rate, 1));
  harness.output();
  harness.seek(0);
  harness.push(Signal(rate));
  harness.end();
  CHECK(harness.output() == filtered(row, Signal(rate)));
}

TEST_ROWS(a_break_drains_and_takes_the_new_time, subjects.size()) {
  Harness harness(subjects[row], rate);
  harness.push(talk(1));
  harness.send(gst_event_new_gap(GST_SECOND, GST_SECOND));
  check_span(harness.buffers(), 0, GST_SECOND);
  harness.jump_to(2 * GST_SECOND);
  harness.push(talk(1));
  harness.set_format(44100, 2);
  check_span(harness.buffers(), 2 * GST_SECOND, 3 * GST_SECOND);
  harness.push(noise(2, 44100, 1, 0.1));
  harness.jump_to(10 * GST_SECOND);  // With no flag: the timestamp alone tells.
  harness.push(harness.make_buffer({}));
  harness.push(noise(2, 44100, 1, 0.1));
  harness.end();
  auto buffers = harness.buffers();
  const auto later =
      std::ranges::find_if(buffers, [](const auto& buffer) { return GST_BUFFER_PTS(buffer.get()) > 5 * GST_SECOND; });
  check_span({std::move_iterator(buffers.begin()), std::move_iterator(later)}, 3 * GST_SECOND, 4 * GST_SECOND);
  check_span({std::move_iterator(later), std::move_iterator(buffers.end())}, 10 * GST_SECOND, 11 * GST_SECOND);
}

TEST_ROWS(bad_samples_count_as_silence, subjects.size()) {
  Signal input = talk(1);
  std::fill_n(&input[4000], 4, 0.0F);
  const Signal expected = filtered(row, input);
  std::ranges::copy(std::array{NAN, INFINITY, -INFINITY, 1e30F}, &input[4000]);
  CHECK(filtered(row, input) == expected);
}

TEST(a_surround_layout_survives_the_split) {
  Harness harness("rt60filterbank ! rt60merge", rate);
  harness.set_format(rate, 2, "channel-mask=(bitmask)0x30");
  harness.push(talk(1));
  const rt60::gst::CapsPtr caps(gst_pad_get_current_caps(harness.get()->sinkpad));
  const rt60::gst::CapsPtr input(gst_pad_get_current_caps(harness.get()->srcpad));
  CHECK(gst_caps_is_equal(caps.get(), input.get()));
}

namespace {

/// The reverberation time that the chain's element `it` ends up using, and where that came from.
std::pair<double, std::string> room_in_use(Harness& harness) {
  const rt60::gst::Ptr<GstElement> element(gst_bin_get_by_name(GST_BIN(harness.get()->element), "it"));
  double rt60 = 0;
  int source = 0;
  g_object_get(element.get(), "current-rt60", &rt60, "rt60-source", &source, nullptr);
  const GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element.get()), "rt60-source");
  return {rt60, g_enum_get_value(G_PARAM_SPEC_ENUM(spec)->enum_class, source)->value_nick};
}

const std::array driven{
    "rt60cepstrum ! rt60dereverb name=it",
    "rt60 ! rt60dereverb method=spectral name=it",
    "rt60filterbank ! rt60ml ! rt60mask name=it ! rt60merge",
};

}  // namespace

TEST_ROWS(an_upstream_estimate_drives_the_dereverberator, driven.size()) {
  // The cepstrum needs a long time, and sound with no pauses suits it.
  const Signal input = row == 0 ? play(noise(60.5, rate, 1, 0.1), room(0.6, rate, 2, 0)) : talk(12.5);
  Harness harness(driven[row], rate);
  harness.push(input);
  const auto [rt60, source] = room_in_use(harness);
  CHECK(source == "upstream");
  CHECK(rt60 == harness.messages().back().number("rt60"));
  Harness other(driven[row], rate);
  other.push(input, 30000);
  CHECK(other.output() == harness.output());  // An estimate takes effect at the same frame, whatever the buffers.
}

TEST_ROWS(the_property_beats_an_upstream_estimate_which_beats_its_own, 4) {
  const std::string chain = std::array{"rt60dereverb name=it", "rt60dereverb method=spectral name=it",
                                       "rt60dereverb method=mask name=it", "rt60filterbank ! rt60mask name=it"}[row];
  const auto run = [&chain](const char* property, bool told) {
    Harness harness("identity ! " + chain + property, rate);
    if (told) {
      GstStructure* estimate = gst_structure_new_from_string("rt60, status=ok, rt60=0.2");
      harness.send(gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM_STICKY, estimate));
    }
    harness.push(talk(8));
    return std::pair(room_in_use(harness), harness.output());
  };
  const auto own = run("", false);
  const auto upstream = run("", true);
  const auto fixed = run(" rt60=1.5", true);
  CHECK(own.first.second == "own" && upstream.first.second == "upstream" && fixed.first.second == "property");
  CHECK_NEAR(own.first.first, 0.6, 0.12);
  CHECK(upstream.first.first == 0.2 && fixed.first.first == 1.5);
  const bool follows_the_room = row > 0;  // The network only reports it.
  CHECK((upstream.second != own.second) == follows_the_room && (upstream.second != fixed.second) == follows_the_room);
  CHECK(run(" rt60=0.2", false).second == upstream.second);
}

TEST(an_upstream_estimate_outlasts_a_change_of_rate) {
  Harness harness("identity ! rt60dereverb name=it", rate);
  harness.send(gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM_STICKY,
                                    gst_structure_new_from_string("rt60, status=ok, rt60=0.2")));
  harness.push(talk(1));
  harness.set_format(2 * rate, 1);
  harness.push(talk(1));
  CHECK(room_in_use(harness) == std::pair(0.2, std::string("upstream")));
}

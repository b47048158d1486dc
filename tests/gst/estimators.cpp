// The duties of an estimator element. Every estimator is a row of one table, and goes through every test.

#include <algorithm>
#include <array>

#include "support/gst_test.h"
#include "support/launches.h"

using namespace rt60::test;

namespace {

constexpr int rate = 16000;

Signal talk(double seconds, double rt60) { return talk_in_room(seconds, rate, rt60, 1); }

Signal clap_at_one_ear(double seconds, double rt60, unsigned ear) {
  const Signal wet = play(claps(seconds, rate, 1, 2), room(rt60, rate, 10 + ear, 0));
  return mix(wet, noise(seconds, rate, 20 + ear), 1e-5);
}

Signal mono_claps(double seconds, double rt60) { return clap_at_one_ear(seconds, rt60, 0); }

Signal binaural_claps(double seconds, double rt60) {
  return interleave({clap_at_one_ear(seconds, rt60, 0), clap_at_one_ear(seconds, rt60, 1)});
}

Signal unbroken_sound(double seconds, double rt60) {
  return play(noise(seconds, rate, 1, 0.1), room(rt60, rate, 2, 0));
}

Signal sweeps(double seconds, double rt60) {
  Signal dry;
  while (static_cast<double>(dry.size()) < seconds * rate) {
    dry = joined(joined(dry, sweep_signal(2, rate, 50, 7000)), Signal(std::size_t{12} * rate));
  }
  return mix(play(dry, room(rt60, rate, 2, 0)), noise(seconds, rate, 3), 1e-3);
}

struct Subject {
  std::string launch;
  const char* method;
  int channels;
  Signal (*sound)(double seconds, double rt60);  // What it works on,
  int seconds;                                   // and how much of it gives a fair answer.
};

Subject subject_of(const rt60::Method& method) {
  const int channels = method.binaural ? 2 : 1;
  if (method.sound == rt60::Method::Sound::claps) {
    return {launch_of(method), method.name, channels, method.binaural ? binaural_claps : mono_claps, 8};
  }
  if (method.sound == rt60::Method::Sound::sweep) {
    return {launch_of(method), "schroeder", channels, sweeps, 14};
  }
  if (method.sound == rt60::Method::Sound::unbroken) {
    return {launch_of(method), method.name, channels, unbroken_sound, 45};
  }
  return {launch_of(method), method.name, channels, talk, 16};
}

const std::vector<Subject> subjects = [] {
  std::vector<Subject> all(rt60::methods().size());
  std::ranges::transform(rt60::methods(), all.begin(), subject_of);
  all.insert(all.end(), {{"rt60ml mode=online", "ml", 1, talk, 16},
                         {"rt60ml mode=block", "ml", 1, talk, 12},
                         {"rt60filterbank ! rt60ml", "ml", 1, talk, 16}});
  return all;
}();

struct Bench : Harness {
  explicit Bench(int row, const std::string& properties = "")
      : Harness(subjects[row].launch + " " + properties, rate, subjects[row].channels), subject(subjects[row]) {}

  [[nodiscard]] Signal in_room(double rt60) const { return subject.sound(subject.seconds, rt60); }
  [[nodiscard]] Signal hiss(double seconds) const { return noise(seconds * subject.channels, rate, 5, 0.01); }
  [[nodiscard]] bool is_chain() const { return std::string_view(subject.launch).find('!') != std::string_view::npos; }

  const Subject& subject;
};

std::vector<std::string> serialised(const std::vector<Message>& messages) {
  std::vector<std::string> texts(messages.size());
  std::ranges::transform(messages, texts.begin(), &Message::serialised);
  return texts;
}

double answer(int row, double rt60) {
  Bench bench(row);
  bench.push(bench.in_room(rt60));
  return bench.final_message().number("rt60");
}

}  // namespace

TEST_ROWS(finds_the_room_and_says_so_in_the_shared_fields, subjects.size()) {
  Bench bench(row);
  bench.push(bench.in_room(0.6));
  bench.end();
  const std::vector<Message> messages = bench.messages();
  CHECK(std::ssize(messages) == bench.subject.seconds + 1);
  for (const Message& message : messages) {
    CHECK(message.text("method") == bench.subject.method);
    CHECK(message.has("rt60") == (message.text("status") == "ok"));
    CHECK(message.has("final") && message.flag("final") == (&message == &messages.back()));
    CHECK(message.array("band-centres").size() == message.array("band-rt60").size());
  }
  CHECK_NEAR(messages.back().number("rt60"), 0.6, 0.12);
  CHECK(serialised(bench.estimate_events()) == serialised(messages));
}

TEST_ROWS(passes_the_same_buffer_on, subjects.size()) {
  Bench bench(row);
  if (bench.is_chain()) {
    return;
  }
  const Signal sound = bench.hiss(0.1);
  const auto buffer = bench.make_buffer(sound);
  bench.push(rt60::gst::BufferPtr(gst_buffer_ref(buffer.get())));  // Shared, so not writable.
  CHECK(bench.buffers().at(0) == buffer);
  CHECK(gst_buffer_memcmp(buffer.get(), 0, sound.data(), sound.size() * sizeof(float)) == 0);
}

TEST_ROWS(messages_tile_the_stream, subjects.size()) {
  Bench bench(row, "interval=400000000");
  bench.seek(10 * GST_SECOND);
  bench.push(bench.hiss(1), 777);
  bench.end();
  const std::vector<Message> messages = bench.messages();
  CHECK(messages.size() == 3);
  for (std::size_t index = 0; index < messages.size(); ++index) {
    const GstClockTime offset = index * 400 * GST_MSECOND;
    CHECK(messages[index].time("timestamp") == 10 * GST_SECOND + offset);
    CHECK(messages[index].time("stream-time") == 10 * GST_SECOND + offset);
    CHECK(messages[index].time("running-time") == offset);
    CHECK(messages[index].time("duration") == (index < 2 ? 400 : 200) * GST_MSECOND);
  }
}

TEST_ROWS(results_do_not_depend_on_buffer_size_or_timestamps, subjects.size()) {
  const auto messages_with = [row](std::size_t frames, bool stamped) {
    Bench bench(row);
    const Signal sound = bench.in_room(0.6);
    for (auto rest = std::span(sound); !rest.empty();) {
      const auto piece = rest.first(std::min(rest.size(), frames * bench.subject.channels));
      auto buffer = bench.make_buffer(piece);
      GST_BUFFER_PTS(buffer.get()) = stamped ? GST_BUFFER_PTS(buffer.get()) : GST_CLOCK_TIME_NONE;
      CHECK(bench.push(std::move(buffer)) == GST_FLOW_OK);
      bench.buffers();
      rest = rest.subspan(piece.size());
    }
    bench.end();
    return serialised(bench.messages());
  };
  const auto expected = messages_with(1 << 30, true);
  CHECK(messages_with(331, true) == expected);
  CHECK(messages_with(5000, false) == expected);
}

TEST_ROWS(post_messages_silences_the_bus_but_not_the_event, subjects.size()) {
  Bench bench(row, "post-messages=false");
  bench.push(bench.hiss(2));
  bench.end();
  CHECK(bench.messages().empty());
  CHECK(bench.estimate_events().size() == 3);
}

TEST_ROWS(a_stream_with_no_audio_still_gets_its_final_message, subjects.size()) {
  Bench bench(row);
  CHECK(bench.push(bench.make_buffer({})) == GST_FLOW_OK);
  const Message message = bench.final_message();
  CHECK(message.flag("final") && message.text("status") == "too-short" && message.time("duration") == 0);
}

TEST_ROWS(steady_sound_gives_no_estimate, subjects.size() * 3) {
  Bench bench(row / 3);
  const int seconds = std::min(bench.subject.seconds, 20);
  const Signal whine = tone(seconds, rate, 440, 0.5);
  const std::array sounds{scaled(bench.hiss(seconds), 0), bench.hiss(seconds),
                          interleave(std::vector(bench.subject.channels, whine))};
  bench.push(sounds[row % 3]);
  const Message message = bench.final_message();
  CHECK(!message.has("rt60") && message.text("status") != "ok");
  CHECK(row % 3 != 0 || message.text("status") == "silence");
}

TEST_ROWS(a_seek_starts_afresh, subjects.size()) {
  Bench bench(row);
  bench.push(bench.in_room(0.3));
  bench.seek(0);
  bench.push(bench.in_room(0.9));
  CHECK(bench.final_message().number("rt60") == answer(row, 0.9));
}

TEST_ROWS(the_reset_signal_starts_afresh, subjects.size()) {
  Bench bench(row);
  bench.push(bench.in_room(0.3));
  bench.send(gst_event_new_gap(bench.subject.seconds * GST_SECOND, 0));  // Drains the stages in front.
  g_signal_emit_by_name(bench.element(), "reset");
  bench.push(bench.in_room(0.9));
  CHECK(bench.final_message().number("rt60") == answer(row, 0.9));
}

TEST_ROWS(old_evidence_leaves_the_window, subjects.size()) {
  const int seconds = subjects[row].seconds;
  Bench bench(row, "window=" + std::to_string(seconds * GST_SECOND));
  bench.push(bench.subject.sound(2 * seconds, 0.3));
  bench.push(bench.in_room(0.9));
  CHECK_NEAR(bench.messages().back().number("rt60"), 0.9, 0.23);
  bench.push(bench.hiss(seconds + 10));
  CHECK(!bench.final_message().has("rt60"));
}

TEST_ROWS(evidence_survives_breaks_and_bad_samples, subjects.size()) {
  Bench bench(row);
  bench.push(bench.in_room(0.6));
  bench.send(gst_event_new_gap(bench.subject.seconds * GST_SECOND, GST_SECOND));
  const double before = bench.messages().back().number("rt60");
  bench.jump_to(1000 * GST_SECOND);
  Signal bad = scaled(bench.hiss(0.5), 0);
  std::ranges::copy(std::array{NAN, INFINITY, -INFINITY, 1e30F}, bad.begin() + 100);
  auto buffer = bench.make_buffer(bad);
  GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
  CHECK(bench.push(std::move(buffer)) == GST_FLOW_OK);
  bench.push(bench.in_room(0.6));
  const std::vector<Message> messages = bench.messages();
  CHECK(messages.front().time("timestamp") == 1000 * GST_SECOND);
  CHECK_NEAR(messages.front().number("rt60"), before, 0.06);
  CHECK_NEAR(bench.final_message().number("rt60"), 0.6, 0.12);
}

namespace {

enum class Break : std::uint8_t { discont, gap_event, gap_buffer, none };

// Steady noise in pieces that each are 4 dB fainter than the last: joined up, they are decays of 0.75 s.
bool finds_a_decay_in_steps(Bench& bench, Break kind) {
  const Signal sound = bench.hiss(12);
  const std::size_t piece = bench.subject.channels * rate / 20;
  for (std::size_t index = 0; index < sound.size() / piece; ++index) {
    const Signal part(sound.begin() + index * piece, sound.begin() + (index + 1) * piece);
    if (kind == Break::gap_buffer) {
      auto gap = bench.make_buffer(Signal(bench.subject.channels));
      GST_BUFFER_FLAG_SET(gap.get(), GST_BUFFER_FLAG_GAP);
      bench.push(std::move(gap));
    }
    auto buffer = bench.make_buffer(scaled(part, std::pow(10, -0.2 * static_cast<double>(index % 15))));
    if (kind == Break::discont) {
      GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    } else if (kind == Break::gap_event) {
      bench.send(gst_event_new_gap(GST_BUFFER_PTS(buffer.get()), 0));
    }
    bench.push(std::move(buffer));
  }
  return bench.final_message().has("rt60");
}

}  // namespace

TEST_ROWS(no_decay_is_fitted_across_breaks, subjects.size() * 3) {
  Bench bench(row / 3);
  const auto kind = static_cast<Break>(row % 3);
  if (kind != Break::gap_buffer || !bench.is_chain()) {  // A filter in front fills a gap with its own tail.
    CHECK(!finds_a_decay_in_steps(bench, kind));
  }
}

TEST(without_the_breaks_those_steps_are_decays) {
  Bench bench(1);
  CHECK(bench.subject.launch == "rt60ml" && finds_a_decay_in_steps(bench, Break::none));
}

TEST_ROWS(new_caps_report_what_is_pending_then_start_afresh, subjects.size()) {
  Bench bench(row);
  bench.set_format(48000, bench.subject.channels);
  bench.push(bench.hiss(0.75));  // A quarter of a second at this rate.
  bench.set_format(rate, bench.subject.channels);
  bench.push(bench.in_room(0.6));
  bench.end();
  const std::vector<Message> messages = bench.messages();
  CHECK(messages.at(0).time("duration") == 250 * GST_MSECOND && messages.at(1).time("timestamp") == 250 * GST_MSECOND);
  CHECK(messages.back().number("rt60") == answer(row, 0.6));
}

TEST(a_property_changed_in_mid_stream_takes_effect) {
  Harness harness("rt60ml", rate);
  harness.push(talk(2, 0.6));
  CHECK(harness.messages().back().has("decays"));
  gst_util_set_object_arg(G_OBJECT(harness.element()), "mode", "online");
  g_object_set(harness.element(), "interval", guint64{GST_SECOND / 2}, nullptr);
  harness.push(talk(2, 0.6));
  const std::vector<Message> messages = harness.messages();
  CHECK(messages.size() == 4 && messages.back().has("histogram-counts"));
  CHECK(messages.front().time("timestamp") == 2 * GST_SECOND);
}

TEST(octaves_are_also_plain_numbers) {
  Harness harness("rt60ml", rate);
  harness.push(talk(20, 0.6));
  const Message message = harness.final_message();
  CHECK(message.number("rt60-500") == message.array("band-rt60").at(2));
  CHECK(message.number("rt60-4000") == message.array("band-rt60").at(5));
}

TEST(only_the_nearest_estimator_speaks_downstream) {
  Harness harness("rt60 ! rt60ml", rate);
  harness.push(talk(1, 0.6));
  CHECK(harness.messages().size() == 2);
  const std::vector<Message> events = harness.estimate_events();
  CHECK(events.size() == 1 && events.front().text("method") == "ml");
}

TEST(bad_streams_get_an_error_that_names_the_cause) {
  const auto error_of = [](int channels, const std::string& extra, std::size_t samples) {
    Harness harness("rt60ml", rate);
    harness.set_format(rate, channels, extra);
    CHECK(harness.push(harness.make_buffer(Signal(samples))) != GST_FLOW_OK);
    return harness.error();
  };
  CHECK(error_of(1, "band-centres=<500.0, 1000.0>", 10).find("2 bands but has 1 channels") != std::string::npos);
  CHECK(error_of(2, "band-centres=<1000.0, 500.0>", 10).find("rising order") != std::string::npos);
  CHECK(error_of(1, "band-centres=hello", 10).find("array of doubles") != std::string::npos);
  CHECK(error_of(1, "envelope=db", 10).find("rt60envelope") != std::string::npos);
  CHECK(error_of(1, "envelope=loud", 10).find("'linear' or 'db'") != std::string::npos);
  CHECK(error_of(33, "", 33).find("1 to 32") != std::string::npos);
  CHECK(error_of(2, "", 3).find("rawaudioparse") != std::string::npos);
}

TEST(samples_need_not_be_aligned_in_memory) {
  Bench bench(1);
  const Signal sound = bench.in_room(0.5);
  const std::size_t bytes = sound.size() * sizeof(float);
  rt60::gst::BufferPtr buffer(gst_buffer_new_allocate(nullptr, bytes + 1, nullptr));
  gst_buffer_resize(buffer.get(), 1, static_cast<gssize>(bytes));
  gst_buffer_fill(buffer.get(), 0, sound.data(), bytes);
  CHECK(bench.push(std::move(buffer)) == GST_FLOW_OK);
  CHECK_NEAR(bench.final_message().number("rt60"), answer(1, 0.5), 1e-9);
}

TEST(the_cepstrums_response_can_be_fetched_once_there_is_sound_enough) {
  Harness harness("rt60cepstrum", rate);
  const auto fetch = [&harness] {
    GstSample* sample = nullptr;
    g_signal_emit_by_name(harness.element(), "get-response", &sample);
    return rt60::gst::Ptr<GstSample>(sample);
  };
  CHECK(fetch() == nullptr);
  harness.push(unbroken_sound(45, 0.5));
  const auto sample = fetch();
  CHECK(sample != nullptr);
  Signal response(4000);  // Half a second.
  gst_buffer_extract(gst_sample_get_buffer(sample.get()), 0, response.data(), response.size() * sizeof(float));
  const auto level_from = [&](std::size_t first) { return decibels(rms(std::span(response).subspan(first, 400))); };
  CHECK_NEAR(level_from(400) - level_from(1200), 12, 4);  // 60 dB in 0.5 s is 12 dB in 0.1 s.
}

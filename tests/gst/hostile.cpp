// Seeded random abuse of every element, and many pipelines at once.

#include <algorithm>
#include <array>
#include <atomic>
#include <random>
#include <thread>

#include "support/gst_test.h"
#include "support/launches.h"

using namespace rt60::test;

namespace {

const std::vector<std::string> launches = [] {
  std::vector<std::string> all(rt60::methods().size());
  std::ranges::transform(rt60::methods(), all.begin(), launch_of);
  all.insert(all.end(), {"rt60filterbank", "rt60envelope", "rt60dereverb", "rt60filterbank ! rt60ml",
                         "rt60filterbank ! rt60mask", "rt60filterbank ! rt60merge", "rt60segmenter", "rt60cepstralmean",
                         "rt60filterbank ! rt60envelope ! rt60mask"});
  return all;
}();
constexpr int seeds = 3;

class Abuser {
 public:
  Abuser(const std::string& launch, unsigned seed)
      : random_(seed),
        only_stereo_(launch == "rt60coherence" || launch == "rt60segmenter"),
        harness_(launch, rate_, channels_) {}

  void act() {
    switch (below(12)) {
      case 0:
        return harness_.seek(below(100) * GST_SECOND);
      case 1:
        return harness_.send(gst_event_new_gap(below(100) * GST_SECOND, below(2) * GST_SECOND));
      case 2:
        rate_ = std::array{8000, 11025, 16000, 44100, 48000, 192000}[below(6)];
        channels_ = only_stereo_ ? 2 : static_cast<int>(1 + below(3));
        return harness_.set_format(rate_, channels_);
      case 3:
        return change_a_property();
      case 4:
        return harness_.jump_to(below(1000000) * GST_MSECOND);
      default:
        return push();
    }
  }

  void check() {
    const bool passes_input = g_signal_lookup("reset", G_OBJECT_TYPE(harness_.element())) != 0;  // An estimator.
    CHECK(std::isfinite(rms(joined(harness_.output(), {0}))) || passes_input);
    for (const Message& message : harness_.messages()) {
      CHECK(message.has("rt60") == (message.text("status") == "ok"));
      for (const char* field : {"rt60", "low", "high", "edt", "c50", "drr"}) {
        CHECK(!message.has(field) || std::isfinite(message.number(field)));
      }
    }
  }

  /// A mix of settings may be refused, but only in words. Then the run is over.
  [[nodiscard]] bool refused() { return !harness_.error().empty(); }
  Harness& harness() { return harness_; }

 private:
  std::size_t below(std::size_t count) { return random_() % count; }

  void push() {
    const std::size_t frames = std::array<std::size_t, 5>{0, 1, 2, below(500), below(6000)}[below(5)];
    Signal samples = noise(1, static_cast<int>(frames) * channels_, random_(), std::pow(10, 6.0 - below(50)));
    if (frames > 0 && below(4) == 0) {
      samples[below(samples.size())] = std::array{NAN, INFINITY, 1e38F, 1.0F}[below(4)];
    }
    auto buffer = harness_.make_buffer(samples);
    if (below(5) == 0) {
      GST_BUFFER_PTS(buffer.get()) = GST_CLOCK_TIME_NONE;
    }
    if (below(8) == 0) {
      GST_BUFFER_FLAG_SET(buffer.get(), below(2) == 0 ? GST_BUFFER_FLAG_DISCONT : GST_BUFFER_FLAG_GAP);
    }
    const GstFlowReturn flow = harness_.push(std::move(buffer));
    CHECK(flow == GST_FLOW_OK || refused());
  }

  /// Any choice or flag, or a number at an end of its range or at its default.
  void change_a_property() {
    GObject* element = G_OBJECT(harness_.element());
    guint count = 0;
    GParamSpec** all = g_object_class_list_properties(G_OBJECT_GET_CLASS(element), &count);
    GParamSpec* spec = all[below(count)];
    g_free(static_cast<void*>(all));
    if (!(spec->owner_type == G_OBJECT_TYPE(element) || g_str_equal(spec->name, "window")) ||
        (spec->flags & G_PARAM_WRITABLE) == 0) {
      return;
    }
    const bool low = below(2) == 0;
    if (below(3) == 0) {
      g_object_set_property(element, spec->name, g_param_spec_get_default_value(spec));
    } else if (G_IS_PARAM_SPEC_ENUM(spec)) {
      const GEnumClass* choices = G_PARAM_SPEC_ENUM(spec)->enum_class;
      g_object_set(element, spec->name, choices->values[below(choices->n_values)].value, nullptr);
    } else if (G_IS_PARAM_SPEC_BOOLEAN(spec)) {
      g_object_set(element, spec->name, low ? FALSE : TRUE, nullptr);
    } else if (G_IS_PARAM_SPEC_DOUBLE(spec)) {
      set_to_an_end(G_PARAM_SPEC_DOUBLE(spec), low);
    } else if (G_IS_PARAM_SPEC_UINT64(spec)) {
      set_to_an_end(G_PARAM_SPEC_UINT64(spec), low);
    } else if (G_IS_PARAM_SPEC_INT(spec)) {
      set_to_an_end(G_PARAM_SPEC_INT(spec), low);
    }
  }

  void set_to_an_end(const auto* spec, bool low) {
    g_object_set(harness_.element(), spec->parent_instance.name, low ? spec->minimum : spec->maximum, nullptr);
  }

  std::mt19937 random_;
  bool only_stereo_;
  int rate_ = 16000;
  int channels_ = 2;
  Harness harness_;
};

}  // namespace

TEST_ROWS(random_abuse_does_no_harm, launches.size() * seeds) {
  Abuser abuser(launches[row / seeds], row);
  for (int step = 0; step < 150 && !abuser.refused(); ++step) {
    abuser.act();
    abuser.check();
  }
  if (abuser.refused()) {
    CHECK(abuser.harness().error().ends_with('.'));
  } else {
    abuser.harness().end();
    abuser.check();
  }
}

TEST_ROWS(streams_past_the_limits_are_refused_in_words, launches.size()) {
  Harness harness(launches[row], 16000, 2);
  harness.set_format(192000, 1000);
  CHECK(harness.push(harness.make_buffer(Signal(1000))) != GST_FLOW_OK);
  CHECK(harness.error().find("1 to 32") != std::string::npos);
}

TEST(pipelines_start_and_stop_in_parallel_threads) {
  std::atomic<int> finished = 0;
  const auto work = [&finished](std::size_t first) {
    for (std::size_t index = first; index < first + launches.size(); ++index) {
      // Live, so that the elements with a thread of their own start it.
      const std::string text =
          std::string("audiotestsrc is-live=true wave=ticks num-buffers=4 samplesperbuffer=160 ! ") +
          "audio/x-raw,rate=16000,channels=2 ! " + launches[index % launches.size()] + " ! fakesink";
      const rt60::gst::Ptr<GstElement> pipeline(
          GST_ELEMENT(gst_object_ref_sink(gst_parse_launch(text.c_str(), nullptr))));
      const rt60::gst::Ptr<GstBus> bus(gst_element_get_bus(pipeline.get()));
      gst_element_set_state(pipeline.get(), GST_STATE_PLAYING);
      gst_element_set_state(pipeline.get(), GST_STATE_NULL);  // In mid-start.
      gst_element_set_state(pipeline.get(), GST_STATE_PLAYING);
      const auto ends = static_cast<GstMessageType>(GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
      const rt60::gst::Ptr<GstMessage> end(gst_bus_timed_pop_filtered(bus.get(), 200 * GST_SECOND, ends));
      finished += end && GST_MESSAGE_TYPE(end.get()) == GST_MESSAGE_EOS ? 1 : 0;
      gst_element_set_state(pipeline.get(), GST_STATE_NULL);
    }
  };
  {
    std::vector<std::jthread> threads(6);
    for (std::size_t first = 0; first < threads.size(); ++first) {
      threads[first] = std::jthread(work, first / 2);
    }
  }
  CHECK(finished == 6 * std::ssize(launches));
}

namespace {

/// Changes `value` a little, to one that goes with the other properties' defaults.
void nudge(const GParamSpec* spec, GValue* value) {
  if (G_IS_PARAM_SPEC_ENUM(spec)) {
    const GEnumValue* choices = G_PARAM_SPEC_ENUM(spec)->enum_class->values;
    g_value_set_enum(value, choices[choices[0].value == g_value_get_enum(value) ? 1 : 0].value);
  } else if (G_IS_PARAM_SPEC_BOOLEAN(spec)) {
    g_value_set_boolean(value, g_value_get_boolean(value) ? FALSE : TRUE);
  } else if (G_IS_PARAM_SPEC_DOUBLE(spec)) {
    const GParamSpecDouble* range = G_PARAM_SPEC_DOUBLE(spec);
    const double now = g_value_get_double(value);
    g_value_set_double(value, now + ((now < range->maximum ? range->maximum : range->minimum) - now) / 100);
  } else if (G_IS_PARAM_SPEC_UINT64(spec)) {
    const guint64 now = g_value_get_uint64(value);
    const guint64 most = G_PARAM_SPEC_UINT64(spec)->maximum;
    g_value_set_uint64(value, now == 0 ? most : now < most ? now + 1 : now - 1);
  } else if (G_IS_PARAM_SPEC_INT(spec)) {
    g_value_set_int(value, g_value_get_int(value) + 4);
  }
}

/// Sets each property to another value and back, and calls `pause` after each change. Returns how many it changed.
int change_each_property(GObject* element, const auto& pause) {
  guint count = 0;
  GParamSpec** all = g_object_class_list_properties(G_OBJECT_GET_CLASS(element), &count);
  int changed = 0;
  for (const GParamSpec* spec : std::span(all, count).subspan(2)) {  // Not the name and the parent.
    std::array<GValue, 2> values{};
    GValue& first = values[0];
    GValue& other = values[1];
    g_object_get_property(element, spec->name, &first);
    g_object_get_property(element, spec->name, &other);
    if ((spec->flags & G_PARAM_WRITABLE) != 0 &&
        !g_str_equal(spec->name, "warp-coefficient")) {  // It needs warp=custom.
      nudge(spec, &other);
      g_object_set_property(element, spec->name, &other);
      pause();
      g_object_get_property(element, spec->name, &other);
      changed += gst_value_compare(&first, &other) != GST_VALUE_EQUAL ? 1 : 0;
      g_object_set_property(element, spec->name, &first);
    }
    std::ranges::for_each(values, [](GValue& value) { g_value_unset(&value); });
  }
  g_free(static_cast<void*>(all));
  return changed;
}

}  // namespace

TEST_ROWS(an_application_may_read_set_and_reset_from_another_thread, launches.size()) {
  Harness harness(launches[row], 8000, 2);
  GObject* element = G_OBJECT(harness.element());
  // Relaxed, so that they hide no race from ThreadSanitizer.
  std::atomic<unsigned> pushed = 0;
  std::atomic<int> changed = -1;
  const std::jthread application([&] {
    const auto reset_and_let_audio_pass = [&] {
      if (g_signal_lookup("reset", G_OBJECT_TYPE(element)) != 0) {
        g_signal_emit_by_name(element, "reset");
      }
      for (const unsigned from = pushed.load(std::memory_order_relaxed);
           pushed.load(std::memory_order_relaxed) < from + 2;) {
        g_usleep(500);
      }
    };
    changed.store(change_each_property(element, reset_and_let_audio_pass), std::memory_order_relaxed);
  });
  bool all_taken = true;
  while (changed.load(std::memory_order_relaxed) < 0) {
    all_taken &= harness.push(noise(0.02, 8000, pushed.fetch_add(1, std::memory_order_relaxed))) == GST_FLOW_OK;
    g_usleep(500);
  }
  harness.end();
  GstClockTime heard = 0;
  for (const auto& buffer : harness.buffers()) {
    heard += buffer->duration;
  }
  ck_assert_msg(all_taken, "%s", harness.error().c_str());
  CHECK(changed > 0 && heard == pushed * 10 * GST_MSECOND);
}

// Feeds a pipeline from the program's own buffers, and switches rt60dereverb on only in a room that needs it.
// Standard input and output are raw 32-bit floats, mono, at 16 kHz.
//
//   c++ -std=c++20 switch.cpp -o switch $(pkg-config --cflags --libs gstreamer-app-1.0)
//   ffmpeg -i talk.flac -f f32le -ac 1 -ar 16000 - | ./switch > dry.f32

#include <gst/app/gstappsrc.h>

#include <array>
#include <cstdio>

namespace {

constexpr int rate = 16000;
// Seconds. Two thresholds, so that a room near one does not switch it back and forth.
constexpr double on_above = 0.6;
constexpr double off_below = 0.5;

// This runs in the streaming thread, so the switch comes at the same place in the audio however fast that is fed.
void on_message(GstBus* /*bus*/, GstMessage* message, GstElement* dereverb) {
  double rt60 = 0;
  if (!gst_message_has_name(message, "rt60") ||
      !gst_structure_get_double(gst_message_get_structure(message), "rt60", &rt60)) {
    return;
  }
  double amount = 0;
  g_object_get(dereverb, "amount", &amount, nullptr);
  if (amount == 0 ? rt60 > on_above : rt60 < off_below) {
    g_object_set(dereverb, "amount", 1 - amount, nullptr);  // It glides there, with no click.
    std::fprintf(stderr, "%.2f s: switching %s\n", rt60, amount == 0 ? "on" : "off");
  }
}

void feed(GstAppSrc* source) {
  std::array<float, rate / 100> block{};
  guint64 position = 0;
  while (const std::size_t frames = std::fread(block.data(), sizeof(float), block.size(), stdin)) {
    GstBuffer* buffer = gst_buffer_new_memdup(block.data(), frames * sizeof(float));
    GST_BUFFER_PTS(buffer) = gst_util_uint64_scale_int(position, GST_SECOND, rate);
    position += frames;
    if (gst_app_src_push_buffer(source, buffer) != GST_FLOW_OK) {
      break;
    }
  }
  gst_app_src_end_of_stream(source);
}

}  // namespace

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  GError* error = nullptr;
  GstElement* pipeline = gst_parse_launch(
      "appsrc name=source format=time ! audio/x-raw,format=F32LE,layout=interleaved,rate=16000,channels=1 ! "
      "rt60 ! rt60dereverb name=dereverb amount=0 ! fdsink sync=false",
      &error);
  if (error != nullptr) {
    std::fprintf(stderr, "%s\n", error->message);
    return 1;
  }
  GstElement* source = gst_bin_get_by_name(GST_BIN(pipeline), "source");
  GstElement* dereverb = gst_bin_get_by_name(GST_BIN(pipeline), "dereverb");
  GstBus* bus = gst_element_get_bus(pipeline);
  gst_bus_enable_sync_message_emission(bus);
  g_signal_connect(bus, "sync-message::element", G_CALLBACK(on_message), dereverb);

  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  feed(GST_APP_SRC(source));
  GstMessage* end = gst_bus_timed_pop_filtered(bus, GST_CLOCK_TIME_NONE,
                                               static_cast<GstMessageType>(GST_MESSAGE_EOS | GST_MESSAGE_ERROR));
  const bool failed = GST_MESSAGE_TYPE(end) == GST_MESSAGE_ERROR;
  if (failed) {
    gst_message_parse_error(end, &error, nullptr);
    std::fprintf(stderr, "%s\n", error->message);
    g_error_free(error);
  }
  gst_message_unref(end);

  gst_element_set_state(pipeline, GST_STATE_NULL);
  for (void* object : std::array<void*, 4>{bus, dereverb, source, pipeline}) {
    gst_object_unref(object);
  }
  return failed ? 1 : 0;
}

#pragma once

// Owning pointers to GStreamer's objects. Header only, so that the command and the tests can use it too.

#include <gst/gst.h>

#include <memory>
#include <string>

namespace rt60::gst {

struct Release {
  void operator()(GstBuffer* buffer) const { gst_buffer_unref(buffer); }
  void operator()(GstCaps* caps) const { gst_caps_unref(caps); }
  void operator()(GstEvent* event) const { gst_event_unref(event); }
  void operator()(GstMessage* message) const { gst_message_unref(message); }
  void operator()(GstQuery* query) const { gst_query_unref(query); }
  void operator()(GstSample* sample) const { gst_sample_unref(sample); }
  void operator()(GstStructure* structure) const { gst_structure_free(structure); }
  void operator()(GstBus* bus) const { gst_object_unref(bus); }
  void operator()(GstElement* element) const { gst_object_unref(element); }
  void operator()(GstPad* pad) const { gst_object_unref(pad); }
  void operator()(GError* error) const { g_error_free(error); }
  void operator()(gchar* text) const { g_free(text); }
};

template <typename T>
using Ptr = std::unique_ptr<T, Release>;

using BufferPtr = Ptr<GstBuffer>;
using CapsPtr = Ptr<GstCaps>;
using StructurePtr = Ptr<GstStructure>;

/// Takes over a string from GLib; null gives an empty one.
inline std::string take_string(gchar* text) { return text != nullptr ? Ptr<gchar>(text).get() : std::string(); }

}  // namespace rt60::gst

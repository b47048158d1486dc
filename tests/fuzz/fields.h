#pragma once

// Fields of any type and value, such as another element might put in caps or an event.

#include "base/message.h"
#include "fuzz/input.h"

namespace rt60::fuzz {

inline void set_any_field(Input& input, GstStructure* structure, const char* name, double usual) {
  switch (input.between(0, 6)) {
    case 0:
      return gst_structure_set(structure, name, G_TYPE_DOUBLE, input.number(usual), nullptr);
    case 1:
      return gst_structure_set(structure, name, G_TYPE_INT, input.ConsumeIntegral<int>(), nullptr);
    case 2:
      return gst_structure_set(structure, name, GST_TYPE_INT_RANGE, 1, input.between(2, 9), nullptr);
    case 3: {
      const gst::Ptr<gchar> text(g_utf8_make_valid(input.ConsumeRandomLengthString(20).c_str(), -1));
      return gst_structure_set(structure, name, G_TYPE_STRING, text.get(), nullptr);
    }
    case 4:
      return gst_structure_remove_field(structure, name);
    default: {
      std::vector<double> values(input.between(0, 6));
      std::ranges::generate(values, [&] { return input.number(usual); });
      return gst::set_doubles(structure, name, values);
    }
  }
}

}  // namespace rt60::fuzz

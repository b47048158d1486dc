#include "methods.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/estimator.h"

namespace rt60::command {
namespace {

using Properties = std::vector<std::pair<std::string, std::string>>;

const std::vector<Method> methods{
    {"auto", {"rt60"}, false, true, {"low", "high", "edt", "c50", "drr"}},
    {"ml", {"rt60ml"}, true, true, {}},
    {"slope", {"rt60filterbank", "rt60envelope", "rt60slope"}, true, false, {}},
    {"cepstrum", {"rt60cepstrum"}, false, false, {"edt"}},
    {"coherence", {"rt60coherence"}, false, false, {}},
    {"schroeder", {"rt60schroeder"}, true, true, {"edt", "t20", "t30", "c50", "c80", "d50", "centre-time", "drr"}},
};

const std::map<std::string, Properties> banks{
    {"octave", {{"type", "octave"}}},
    {"third-octave", {{"type", "third-octave"}}},
    {"bark", {{"type", "warped-dct"}, {"warp", "bark"}}},
    {"erb", {{"type", "warped-dct"}, {"warp", "erb"}}},
};

guint64 nanoseconds(double seconds) { return std::llround(seconds * GST_SECOND); }

/// NAME goes to the last element that has it, and ELEMENT.NAME to that element.
void set_property(const std::vector<GstElement*>& elements, const std::string& name, const std::string& text) {
  const std::size_t dot = name.find('.');
  for (auto element = elements.rbegin(); element != elements.rend(); ++element) {
    const bool meant =
        dot == std::string::npos || name.substr(0, dot) == GST_OBJECT_NAME(gst_element_get_factory(*element));
    if (meant && set_from_text(*element, name.substr(dot + 1), text)) {
      return;
    }
  }
  throw UsageError("this method has no property '" + name + "'; see gst-inspect-1.0 " +
                   GST_OBJECT_NAME(gst_element_get_factory(elements.back())));
}

}  // namespace

void MethodChoice::add_options(Options& options) {
  std::vector<std::string> names(methods.size());
  std::ranges::transform(methods, names.begin(), &Method::name);
  options.choice("method", names, "How to estimate", name);
  options.choice("bands", {"octave", "third-octave", "bark", "erb"}, "Give each band, with ml, slope or schroeder",
                 bands);
  options.number("window", 0, "SECONDS", "Count only this much past audio", 0, max_window, window);
  options.value("set", 0, "[ELEMENT.]PROPERTY=VALUE", "Set a property of the method's elements; may be repeated",
                [this](const std::string& text) {
                  const std::size_t equals = text.find('=');
                  if (equals == std::string::npos) {
                    throw UsageError("--set takes PROPERTY=VALUE, not '" + text + "'");
                  }
                  properties.emplace_back(text.substr(0, equals), text.substr(equals + 1));
                });
}

void MethodChoice::check() const {
  if (!bands.empty() && !method().works_by_band) {
    throw UsageError("--bands needs --method ml, slope or schroeder");
  }
  Pipeline trial;
  append_to(trial, 0);
}

const Method& MethodChoice::method() const {
  return *std::ranges::find_if(methods, [this](const Method& method) { return method.name == name; });
}

GstElement* MethodChoice::append_to(Pipeline& pipeline, double interval) const {
  std::vector<GstElement*> elements;
  if (!bands.empty() && !g_str_equal(method().elements.front(), "rt60filterbank")) {
    elements.push_back(pipeline.append("rt60filterbank"));
  }
  for (const char* factory : method().elements) {
    elements.push_back(pipeline.append(factory));
  }
  for (const auto& [property, text] : bands.empty() ? Properties{} : banks.at(bands)) {
    set_property({elements.front()}, property, text);
  }
  g_object_set(elements.back(), "interval", interval > 0 ? nanoseconds(interval) : G_MAXUINT64, "window",
               nanoseconds(window), nullptr);
  for (const auto& [property, text] : properties) {
    set_property(elements, property, text);
  }
  return elements.back();
}

}  // namespace rt60::command

#include "results/method_choice.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/estimator.h"

namespace rt60::command {
namespace {

const std::map<std::string, Assignments> banks{
    {"octave", {{{"type", "octave"}}}},
    {"third-octave", {{{"type", "third-octave"}}}},
    {"bark", {{{"type", "warped-dct"}, {"warp", "bark"}}}},
    {"erb", {{{"type", "warped-dct"}, {"warp", "erb"}}}},
};

guint64 nanoseconds(double seconds) { return std::llround(seconds * GST_SECOND); }

}  // namespace

void MethodChoice::add_options(Options& options) {
  std::vector<std::string> names(methods().size());
  std::ranges::transform(methods(), names.begin(), &Method::name);
  options.choice("method", names, "How to estimate", name);
  options.choice("bands", {"octave", "third-octave", "bark", "erb"}, "Give each band, with ml, slope or schroeder",
                 bands);
  options.number("window", 0, "SECONDS", "Count only this much past audio", 0, max_window, window);
  properties.add_option(options, "Set a property of the method's elements");
}

void MethodChoice::check() const {
  if (!bands.empty() && !method().works_by_band()) {
    throw UsageError("--bands needs --method ml, slope or schroeder");
  }
  Pipeline trial;
  append_to(trial, 0);
}

const Method& MethodChoice::method() const { return *find_method(name); }

GstElement* MethodChoice::append_to(Pipeline& pipeline, double interval) const {
  std::vector<GstElement*> elements;
  if (!bands.empty() && method().takes_audio()) {
    elements.push_back(pipeline.append("rt60filterbank"));
  }
  for (const std::string& factory : method().elements()) {
    elements.push_back(pipeline.append(factory.c_str()));
  }
  if (!bands.empty()) {
    banks.at(bands).apply({elements.front()});
  }
  g_object_set(elements.back(), "interval", interval > 0 ? nanoseconds(interval) : G_MAXUINT64, "window",
               nanoseconds(window), nullptr);
  properties.apply(elements);
  return elements.back();
}

}  // namespace rt60::command

#include "media/assignments.h"

#include "media/pipeline.h"

namespace rt60::command {
namespace {

std::string factory_of(GstElement* element) { return GST_OBJECT_NAME(gst_element_get_factory(element)); }

void assign(const std::vector<GstElement*>& elements, const std::string& name, const std::string& text) {
  const std::size_t dot = name.find('.');
  for (std::size_t index = elements.size(); index-- > 0;) {
    GstElement* element = elements[index];
    const bool meant = dot == std::string::npos || name.substr(0, dot) == factory_of(element);
    if (meant && set_from_text(element, name.substr(dot + 1), text)) {
      return;
    }
  }
  throw UsageError("this method has no property '" + name + "'; see gst-inspect-1.0 " + factory_of(elements.back()));
}

}  // namespace

void Assignments::add_option(Options& options, std::string help) {
  options.value("set", 0, "[ELEMENT.]PROPERTY=VALUE", std::move(help) + "; may be repeated",
                [this](const std::string& text) {
                  const std::size_t equals = text.find('=');
                  if (equals == std::string::npos) {
                    throw UsageError("--set takes PROPERTY=VALUE, not '" + text + "'");
                  }
                  values.emplace_back(text.substr(0, equals), text.substr(equals + 1));
                });
}

void Assignments::apply(const std::vector<GstElement*>& elements) const {
  for (const auto& [name, text] : values) {
    assign(elements, name, text);
  }
}

}  // namespace rt60::command

#pragma once

// The base class of the estimators. It passes audio through untouched, feeds an rt60::Estimator, and reports what
// that knows in a message and a downstream event, each interval and once more before EOS.
//
// An element is a struct with these members, and a static RegisterEstimator<That> object:
//   using Settings = ...;                        Its initial values are the properties' defaults.
//   static constexpr Info info{...};
//   static constexpr const char* method = "ml";
//   static std::unique_ptr<Estimator> make(const Setup&, const Settings&);
//   static void describe(Properties<Settings>&);  Optional. A change of any property starts the estimate afresh.
//   static void extend_class(GstElementClass*);   Optional, for signals.

#include <functional>
#include <memory>

#include "base/element.h"
#include "core/estimator.h"

namespace rt60::gst {

struct EstimatorSpec {
  ElementSpec element;
  const char* method;
  std::unique_ptr<Estimator> (*make)(const Setup&, const std::any& settings);
};

GType register_estimator_type(const EstimatorSpec& spec);

/// For action signals: runs `work` on the element's estimator, with the streaming thread held off, unless there is
/// none (before caps, or once stopped). Any thread may call it, a synchronous bus handler included.
void with_estimator(GstElement* element, const std::function<void(Estimator&)>& work);

template <typename Element>
struct RegisterEstimator {
  RegisterEstimator() {
    enlist(Element::info.name, [] {
      static const EstimatorSpec spec{common_spec<Element>(), Element::method, make};
      static const GType type = register_estimator_type(spec);
      return type;
    });
  }

  static std::unique_ptr<Estimator> make(const Setup& setup, const std::any& settings) {
    return Element::make(setup, std::any_cast<const typename Element::Settings&>(settings));
  }
};

}  // namespace rt60::gst

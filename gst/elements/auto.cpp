// rt60: the estimator to pick when in doubt.
//
//   gst-launch-1.0 -m pulsesrc ! audioconvert ! rt60 ! fakesink

#include "base/estimator_element.h"
#include "ml/ml.h"

namespace rt60::gst {
namespace {

struct Auto {
  struct Settings {};
  static constexpr Info info{"rt60", "Reverberation time", "Estimates a room's reverberation time from ordinary sound"};
  static constexpr const char* method = "auto";

  static std::unique_ptr<Estimator> make(const Setup& setup, const Settings& /*settings*/) {
    require_audio(setup.format, info.name);
    return ml::make_estimator(setup);
  }
};

const RegisterEstimator<Auto> registered;

}  // namespace
}  // namespace rt60::gst

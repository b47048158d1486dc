#include "ml/ml.h"

#include "ml/preselection.h"
#include "ml/ratnam.h"

namespace rt60::ml {

std::unique_ptr<Estimator> make_estimator(const Setup& setup, const Settings& settings) {
  if (settings.mode == Mode::preselect) {
    return std::make_unique<Preselection>(setup);
  }
  return std::make_unique<Ratnam>(setup, settings);
}

}  // namespace rt60::ml

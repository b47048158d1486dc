#include "learned/model.h"

#include <algorithm>

namespace rt60::learned {

EstimatorModel::EstimatorModel(std::string_view bytes) {
  const network::Archive archive(bytes);
  trunk = network::read_stack(archive, "trunk");
  head = network::read_stack(archive, "head");
  network::require_sizes(trunk, frames_per_step * mel_bands, step_outputs);
  network::require_sizes(head, value_count + gate_count, head_output::count);
  std::ranges::copy(archive.array("interval.factor", sound::count), factor.begin());
  std::ranges::copy(archive.array("interval.floor", sound::count), floor.begin());
}

const EstimatorModel& built_in_model() {
  static const EstimatorModel model(built_in_weights());
  return model;
}

}  // namespace rt60::learned

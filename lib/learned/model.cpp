#include "learned/model.h"

#include <algorithm>

#include "core/error.h"
#include "network/candidate.h"

namespace rt60::learned {
namespace {

Calibration read_calibration(const network::Archive& archive) {
  const auto by_figure = [&](std::string_view name) {
    decltype(Calibration::factor) rows{};
    const std::span<const float> values = archive.array(name, rows.size() * sound::count);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      std::ranges::copy(values.subspan(row * sound::count, sound::count), rows[row].begin());
    }
    return rows;
  };
  const std::span<const float> widest = archive.array("calibration.vagueness", 3);
  return {.bias = by_figure("calibration.bias"),
          .factor = by_figure("calibration.factor"),
          .floor = by_figure("calibration.floor"),
          .least_speech = archive.array("calibration.least_speech", 1)[0],
          .vagueness = {widest[0], widest[1], widest[2]}};
}

}  // namespace

EstimatorModel::EstimatorModel(const network::Archive& archive)
    : trunk(archive, "trunk", step_cues),
      evidence(archive, "evidence"),
      speaking(archive, "speaking"),
      head(archive, "head"),
      calibration(read_calibration(archive)) {
  const auto fits = [&](const network::Shape& shape, std::size_t outputs) {
    return shape.input_size() == trunk.output_size() && shape.output_size() == outputs;
  };
  if (!fits(evidence.shape(), value_count + gate_count) || gate_count % evidence.shape().positions != 0 ||
      !fits(speaking.shape(), 1) || head.input_size() != value_count + gate_count ||
      head.output_size() != head_output::count) {
    throw Error("The weights are those of a network with outputs of another form.");
  }
}

const EstimatorModel& built_in_model() {
  static const EstimatorModel model(network::candidate_or("estimator", built_in_weights()));
  return model;
}

}  // namespace rt60::learned

#include "learned/model.h"

#include <algorithm>

#include "core/error.h"

namespace rt60::learned {
namespace {

bool maps(const network::Stack& stack, std::size_t inputs, std::size_t outputs) {
  return stack.front().shape().input_size() == inputs && stack.back().shape().output_size() == outputs;
}

}  // namespace

Model::Model(std::string_view bytes) {
  const network::Archive archive(bytes);
  trunk = network::read_stack(archive, "trunk");
  head = network::read_stack(archive, "head");
  if (!maps(trunk, frames_per_step * mel_bands, value_count + gate_count) ||
      !maps(head, value_count + gate_count, 2 * figure::count + sounds.size())) {
    throw Error("The weights are those of a network with other inputs or outputs.");
  }
  std::ranges::copy(archive.array("interval.factor", sounds.size()), factor.begin());
  std::ranges::copy(archive.array("interval.floor", sounds.size()), floor.begin());
}

const Model& built_in_model() {
  static const Model model(built_in_weights());
  return model;
}

}  // namespace rt60::learned

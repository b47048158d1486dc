#include "network/layer.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/error.h"
#include "core/simd.h"

namespace rt60::network {
namespace {

// A tile of five rows by two vectors keeps ten sums in registers, which hides the latency of a multiply-add.
// Eigen's product would do, but its instruction set is fixed when it is compiled, and SSE2 is a third as fast.
constexpr std::size_t panel_width = 2 * lanes;
constexpr std::size_t tile_rows = 5;
constexpr std::size_t wide_panels = 4;
constexpr float largest_dimension = 16384;

Shape read_shape(const Archive& archive, const std::string& name) {
  const auto values = archive.array(name + ".shape", 8);
  const auto size = [&](std::size_t index) {
    if (values[index] < 1 || values[index] > largest_dimension || values[index] != std::floor(values[index])) {
      throw Error("The network's layer '" + name + "' has an impossible size.");
    }
    return static_cast<std::size_t>(values[index]);
  };
  const Shape shape{size(0), size(1), size(2), size(3), size(4), size(5), values[6] != 0, values[7] != 0};
  if (shape.residual && shape.input_size() != shape.output_size()) {
    throw Error("The network's layer '" + name + "' adds its input to an output of another size.");
  }
  return shape;
}

std::size_t panel_size(const Shape& shape) { return (1 + shape.taps * shape.inputs) * panel_width; }

// One panel's outputs for `Rows` patches. Output rows lie shape.outputs apart, and `width` of each are kept.
template <std::size_t Rows>
[[gnu::always_inline]] inline void tile(const Shape& shape, const float* panel, const float* const* patches,
                                        float* output, std::size_t width) {
  std::array<Lanes, Rows> left;
  std::array<Lanes, Rows> right;
  left.fill(load(panel));
  right.fill(load(panel + lanes));
  for (std::size_t tap = 0; tap < shape.taps; ++tap) {
    const std::size_t first = tap * shape.dilation * shape.input_size();
    for (std::size_t index = first; index < first + shape.inputs; ++index) {
      panel += panel_width;
      const Lanes left_weights = load(panel);
      const Lanes right_weights = load(panel + lanes);
#pragma GCC unroll 8
      for (std::size_t row = 0; row < Rows; ++row) {
        left[row] += left_weights * patches[row][index];
        right[row] += right_weights * patches[row][index];
      }
    }
  }
#pragma GCC unroll 8
  for (std::size_t row = 0; row < Rows; ++row) {
    std::array<float, panel_width> narrow;
    float* const destination = output + row * shape.outputs;
    float* const to = width == panel_width ? destination : narrow.data();
    store(to, left[row]);
    store(to + lanes, right[row]);
    if (width < panel_width) {
      std::copy_n(narrow.data(), width, destination);
    }
  }
}

// The same for one patch and `Panels` panels, so that a layer with one row still has eight sums in flight.
template <std::size_t Panels>
[[gnu::always_inline]] inline void wide_tile(const Shape& shape, const float* panels, const float* patch,
                                             float* output) {
  std::array<Lanes, 2 * Panels> sums;
  const auto weights = [&](std::size_t sum, std::size_t row) __attribute__((always_inline)) {
    return load(panels + sum / 2 * panel_size(shape) + row * panel_width + sum % 2 * lanes);
  };
#pragma GCC unroll 8
  for (std::size_t sum = 0; sum < sums.size(); ++sum) {
    sums[sum] = weights(sum, 0);
  }
  for (std::size_t tap = 0; tap < shape.taps; ++tap) {
    const float* const inputs = patch + tap * shape.dilation * shape.input_size();
    for (std::size_t index = 0; index < shape.inputs; ++index) {
#pragma GCC unroll 8
      for (std::size_t sum = 0; sum < sums.size(); ++sum) {
        sums[sum] += weights(sum, 1 + tap * shape.inputs + index) * inputs[index];
      }
    }
  }
#pragma GCC unroll 8
  for (std::size_t sum = 0; sum < sums.size(); ++sum) {
    store(output + sum * lanes, sums[sum]);
  }
}

RT60_VECTOR_CLONES void multiply(const Shape& shape, const float* panel, const float* input, std::size_t steps,
                                 float* output) noexcept {
  const std::size_t rows = steps * shape.positions;
  std::size_t column = 0;
  for (; rows == 1 && column + wide_panels * panel_width <= shape.outputs;
       column += wide_panels * panel_width, panel += wide_panels * panel_size(shape)) {
    wide_tile<wide_panels>(shape, panel, input, output + column);
  }
  for (; column < shape.outputs; column += panel_width, panel += panel_size(shape)) {
    const std::size_t width = std::min(panel_width, shape.outputs - column);
    const float* step = input;
    std::size_t position = 0;
    for (std::size_t row = 0; row < rows;) {
      const std::size_t count = rows - row >= tile_rows - 1 ? std::min(rows - row, tile_rows) : 1;
      std::array<const float*, tile_rows> patches{};
      for (std::size_t index = 0; index < count; ++index) {
        patches[index] = step + position * shape.stride;
        if (++position == shape.positions) {
          position = 0;
          step += shape.input_size();
        }
      }
      float* const to = output + row * shape.outputs + column;
      if (count == tile_rows) {
        tile<tile_rows>(shape, panel, patches.data(), to, width);
      } else if (count == tile_rows - 1) {
        tile<tile_rows - 1>(shape, panel, patches.data(), to, width);
      } else {
        tile<1>(shape, panel, patches.data(), to, width);
      }
      row += count;
    }
  }
}

RT60_VECTOR_CLONES void activate(const Shape& shape, const float* present, std::size_t count, float* output) noexcept {
  if (shape.rectified) {
    for (std::size_t index = 0; index < count; ++index) {
      output[index] = std::max(output[index], 0.0F);
    }
  }
  if (shape.residual) {
    for (std::size_t index = 0; index < count; ++index) {
      output[index] += present[index];
    }
  }
}

}  // namespace

Layer::Layer(const Archive& archive, const std::string& name) : shape_(read_shape(archive, name)) {
  const std::size_t depth = shape_.taps * shape_.inputs;
  const auto weights = archive.array(name + ".weights", depth * shape_.outputs);
  const auto bias = archive.array(name + ".bias", shape_.outputs);
  panels_.resize((shape_.outputs + panel_width - 1) / panel_width * panel_size(shape_));
  for (std::size_t column = 0; column < shape_.outputs; column += panel_width) {
    const std::size_t width = std::min(panel_width, shape_.outputs - column);
    float* const panel = &panels_[column / panel_width * panel_size(shape_)];
    std::copy_n(&bias[column], width, panel);
    for (std::size_t row = 0; row < depth; ++row) {
      std::copy_n(&weights[row * shape_.outputs + column], width, panel + (row + 1) * panel_width);
    }
  }
}

void Layer::apply(const float* input, std::size_t steps, float* output) const {
  multiply(shape_, panels_.data(), input, steps, output);
  activate(shape_, input + shape_.reach() * shape_.input_size(), steps * shape_.output_size(), output);
}

}  // namespace rt60::network

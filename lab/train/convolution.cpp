// The layer of lib/network and its gradients, for layers.py through ctypes. On layers this narrow it is much quicker
// than PyTorch's convolution. Signals are (batch, steps, values), and weights (taps, inputs, outputs).

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "core/simd.h"
#include "network/shape.h"

namespace {

using rt60::Lanes;
using rt60::lanes;
using rt60::network::Shape;

constexpr std::size_t tile_width = 2 * lanes;
constexpr std::size_t tile_rows = 6;
constexpr std::size_t chunk_rows = 16 * tile_rows;  // As many as stay in the nearest caches.

constexpr std::size_t round_up(std::size_t count, std::size_t unit) { return (count + unit - 1) / unit * unit; }

/// A matrix whose entry (row, column) is values[rows[row] + columns[column]], so that patches need not be copied.
struct Gathered {
  const float* values;
  const std::size_t* rows;
  const std::size_t* columns;
};

/// c += a b, or without `add` c = a b. `rows` is whole tiles, and so is `width`, that of b and c.
RT60_VECTOR_CLONES void multiply(Gathered a, const float* b, float* c, std::size_t rows, std::size_t depth,
                                 std::size_t width, bool add) noexcept {
  for (std::size_t column = 0; column < width; column += tile_width) {
    for (std::size_t row = 0; row < rows; row += tile_rows) {
      std::array<Lanes, tile_rows> left;
      std::array<Lanes, tile_rows> right;
      std::array<const float*, tile_rows> starts;
      float* const to = c + row * width + column;
#pragma GCC unroll 8
      for (std::size_t r = 0; r < tile_rows; ++r) {
        starts[r] = a.values + a.rows[row + r];
        left[r] = add ? rt60::load(to + r * width) : Lanes{};
        right[r] = add ? rt60::load(to + r * width + lanes) : Lanes{};
      }
      const float* from = b + column;
      for (std::size_t k = 0; k < depth; ++k, from += width) {
        const Lanes first = rt60::load(from);
        const Lanes second = rt60::load(from + lanes);
        const std::size_t offset = a.columns[k];
#pragma GCC unroll 8
        for (std::size_t r = 0; r < tile_rows; ++r) {
          left[r] += first * starts[r][offset];
          right[r] += second * starts[r][offset];
        }
      }
#pragma GCC unroll 8
      for (std::size_t r = 0; r < tile_rows; ++r) {
        rt60::store(to + r * width, left[r]);
        rt60::store(to + r * width + lanes, right[r]);
      }
    }
  }
}

RT60_VECTOR_CLONES void add_to(float* to, const float* from, std::size_t count) noexcept {
  for (std::size_t index = 0; index < count; ++index) {
    to[index] += from[index];
  }
}

RT60_VECTOR_CLONES void activate(const Shape& shape, const float* sums, const float* bias, float* output,
                                 bool* active) noexcept {
  const std::size_t count = shape.outputs;
  const bool linear = !shape.rectified;
  for (std::size_t index = 0; index < count; ++index) {
    const float value = sums[index] + bias[index];
    active[index] = static_cast<bool>(static_cast<int>(linear) | static_cast<int>(value > 0));
    output[index] = linear ? value : std::max(value, 0.0F);
  }
}

RT60_VECTOR_CLONES void mask(const float* gradient, const unsigned char* active, float* masked,
                             std::size_t count) noexcept {
  for (std::size_t index = 0; index < count; ++index) {
    masked[index] = gradient[index] * static_cast<float>(active[index]);
  }
}

std::vector<std::size_t> multiples(std::size_t count, std::size_t step) {
  std::vector<std::size_t> result(count);
  for (std::size_t index = 0; index < count; ++index) {
    result[index] = index * step;
  }
  return result;
}

/// One signal behind the zeros of its past, and where its patches lie. Both lists are filled up to whole tiles.
struct Patches {
  Patches(const Shape& shape, std::size_t steps)
      : past(shape.reach() * shape.input_size()),
        size(steps * shape.input_size()),
        count(steps * shape.positions),
        depth(shape.taps * shape.inputs),
        signal(past + size),
        starts(round_up(count, tile_rows)),
        offsets(round_up(depth, tile_rows)) {
    for (std::size_t row = 0; row < count; ++row) {
      starts[row] = row / shape.positions * shape.input_size() + row % shape.positions * shape.stride;
    }
    for (std::size_t k = 0; k < depth; ++k) {
      offsets[k] = k / shape.inputs * shape.dilation * shape.input_size() + k % shape.inputs;
    }
  }

  void take(const float* input) { std::copy_n(input, size, &signal[past]); }

  std::size_t past;
  std::size_t size;
  std::size_t count;
  std::size_t depth;
  std::vector<float> signal;
  std::vector<std::size_t> starts;
  std::vector<std::size_t> offsets;
};

Shape shape_of(const std::size_t* n) { return {n[0], n[1], n[2], n[3], n[4], n[5], n[6] != 0, n[7] != 0}; }

}  // namespace

/// `active` gets, for each output, whether the rectifier let it through.
extern "C" void rt60_layer_forward(const std::size_t* numbers, std::size_t batch, std::size_t steps, const float* input,
                                   const float* weights, const float* bias, float* output, bool* active) {
  const Shape shape = shape_of(numbers);
  Patches patches(shape, steps);
  const std::size_t width = round_up(shape.outputs, tile_width);
  std::vector<float> wide(patches.depth * width);
  for (std::size_t k = 0; k < patches.depth; ++k) {
    std::copy_n(weights + k * shape.outputs, shape.outputs, &wide[k * width]);
  }
  std::vector<float> sums(chunk_rows * width);
  for (std::size_t item = 0; item < batch; ++item, input += patches.size) {
    patches.take(input);
    for (std::size_t first = 0; first < patches.count; first += chunk_rows) {
      const std::size_t rows = std::min(chunk_rows, patches.count - first);
      multiply({patches.signal.data(), &patches.starts[first], patches.offsets.data()}, wide.data(), sums.data(),
               round_up(rows, tile_rows), patches.depth, width, false);
      for (std::size_t row = 0; row < rows; ++row) {
        activate(shape, &sums[row * width], bias, output + row * shape.outputs, active + row * shape.outputs);
      }
      if (shape.residual) {
        add_to(output, input + first * shape.outputs, rows * shape.outputs);
      }
      output += rows * shape.outputs;
      active += rows * shape.outputs;
    }
  }
}

/// From the gradient of the output to those of the weights, the bias and, unless that is null, the input.
extern "C" void rt60_layer_backward(const std::size_t* numbers, std::size_t batch, std::size_t steps,
                                    const float* input, const float* weights, const unsigned char* active,
                                    const float* of_output, float* of_weights, float* of_bias, float* of_input) {
  const Shape shape = shape_of(numbers);
  Patches patches(shape, steps);
  const std::size_t width = round_up(shape.outputs, tile_width);
  const std::size_t patch_width = round_up(patches.depth, tile_width);
  std::vector<float> transposed(shape.outputs * patch_width);
  for (std::size_t index = 0; index < patches.depth * shape.outputs; ++index) {
    transposed[index % shape.outputs * patch_width + index / shape.outputs] = weights[index];
  }
  const std::vector<std::size_t> masked_rows = multiples(chunk_rows, width);
  const std::vector<std::size_t> masked_columns = multiples(shape.outputs, 1);
  std::vector<float> masked(chunk_rows * width);
  std::vector<float> of_wide(patches.offsets.size() * width);
  std::vector<float> of_patches(chunk_rows * patch_width);
  std::vector<float> of_signal(patches.signal.size());
  std::fill_n(of_bias, shape.outputs, 0.0F);
  for (std::size_t item = 0; item < batch; ++item) {
    patches.take(input + item * patches.size);
    std::ranges::fill(of_signal, 0.0F);
    if (shape.residual) {
      std::copy_n(of_output, patches.size, &of_signal[patches.past]);
    }
    for (std::size_t first = 0; first < patches.count; first += chunk_rows) {
      const std::size_t rows = std::min(chunk_rows, patches.count - first);
      for (std::size_t row = 0; row < rows; ++row, of_output += shape.outputs, active += shape.outputs) {
        mask(of_output, active, &masked[row * width], shape.outputs);
        add_to(of_bias, &masked[row * width], shape.outputs);
      }
      multiply({patches.signal.data(), patches.offsets.data(), &patches.starts[first]}, masked.data(), of_wide.data(),
               patches.offsets.size(), rows, width, true);
      if (of_input == nullptr) {
        continue;
      }
      multiply({masked.data(), masked_rows.data(), masked_columns.data()}, transposed.data(), of_patches.data(),
               round_up(rows, tile_rows), shape.outputs, patch_width, false);
      for (std::size_t row = 0; row < rows; ++row) {
        for (std::size_t k = 0; k < patches.depth; k += shape.inputs) {
          add_to(&of_signal[patches.starts[first + row] + patches.offsets[k]], &of_patches[row * patch_width + k],
                 shape.inputs);
        }
      }
    }
    if (of_input != nullptr) {
      std::copy_n(&of_signal[patches.past], patches.size, of_input + item * patches.size);
    }
  }
  for (std::size_t k = 0; k < patches.depth; ++k) {
    std::copy_n(&of_wide[k * width], shape.outputs, of_weights + k * shape.outputs);
  }
}

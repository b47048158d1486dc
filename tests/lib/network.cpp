// The network's layers against sums written out, and its archive against damage.

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "network/lstm.h"
#include "network/stack.h"
#include "support/archives.h"
// Last, for Check's macros.
#include "support/lib_test.h"

using namespace rt60::network;
using namespace rt60::test;

namespace {

// The last two are too large to be rounded on the stack, so they take the path of processors without AVX2.
constexpr std::array shapes{Shape{7, 3, 1, 7, false, false},    Shape{6, 37, 4, 3, true, false},
                            Shape{16, 16, 11, 16, true, true},  Shape{41, 70, 1, 41, false, false},
                            Shape{5, 18, 9, 3000, true, false}, Shape{7, 70, 2, 9000, false, false}};

}  // namespace

TEST_ROWS(a_layer_is_a_convolution, shapes.size()) {
  const Shape& s = shapes[row];
  const Signal x = random_values(s.input_size(), 3);
  const Signal weights = random_values(s.inputs * s.outputs, 1);
  const Signal bias = random_values(s.outputs, 2);
  Signal y(s.output_size());
  Layer(Archive(header + layer("a", s)), "a").apply(x.data(), y.data());
  // The standard deviation of a sum whose weights and inputs are rounded as Product says.
  const auto depth = static_cast<double>(s.inputs);
  const auto heard = static_cast<double>(std::min(s.input_size(), 2 * s.inputs * s.positions));
  const double rounding = rms(x) * rms(weights) * std::sqrt(depth * (depth + heard) / 12) / 32000;
  for (std::size_t at = 0; at < y.size(); ++at) {
    const std::size_t first = at / s.outputs * s.stride;
    double total = bias[at % s.outputs];
    for (std::size_t index = 0; index < s.inputs; ++index) {
      total += weights[index * s.outputs + at % s.outputs] * x[first + index];
    }
    CHECK_NEAR(y[at], (s.rectified ? std::max(total, 0.0) : total) + (s.residual ? x[at] : 0), 6 * rounding);
  }
}

TEST(a_stack_is_its_layers_in_turn) {
  const Archive archive(header + dense("a.0", 5, 9, 1) + dense("a.1", 9, 20, 1) + dense("a.2", 20, 3, 1));
  const Signal x = random_values(5, 3);
  Signal wanted = x;
  for (const char* name : {"a.0", "a.1", "a.2"}) {
    const Layer alone(archive, name);
    const Signal input = std::exchange(wanted, Signal(alone.shape().output_size()));
    alone.apply(input.data(), wanted.data());
  }
  const Stack stack(archive, "a");
  Stack::Scratch scratch(stack);
  CHECK(std::ranges::equal(stack.apply(x.data(), scratch), wanted));
}

TEST(the_largest_inputs_and_weights_do_not_overflow) {
  const Shape shape{8192, 1, 1, 8192, false, false};
  for (const float size : {1e-6F, 1.0F, -1e6F}) {
    float total = 0;
    Product(shape, Signal(8192, size)).apply(Signal(8192, size).data(), &total);
    CHECK_NEAR(total / (size * size), 8192, 8192 * 2 * 0.5 * std::sqrt(8192) / 32000);
  }
}

TEST(a_damaged_archive_is_refused) {
  const std::string good = header + layer("a.0", shapes[0]);
  for (std::size_t size = 0; size < good.size(); ++size) {
    CHECK_THROWS(Stack(Archive(good.substr(0, size)), "a"), "etwork");
  }
  CHECK_THROWS(Archive("RT60NET\n" + word(2)), "version");
  CHECK_THROWS(Archive(header + array("x", {NAN})), "finite");
  CHECK_THROWS(Stack(Archive(good + layer("a.1", shapes[0])), "a"), "does not fit");
  CHECK_THROWS(Stack(Archive(header + layer("a.0", {7, 3, 1, 0, false, false})), "a"), "impossible size");
  CHECK_THROWS(Stack(Archive(header + layer("a.0", {7, 3, 1, 7, false, true})), "a"), "another size");
}

TEST(an_lstm_follows_its_equations) {
  constexpr std::size_t inputs = 5;
  constexpr std::size_t cells = 8;
  constexpr std::size_t positions = 3;
  const Lstm lstm(Archive(header + layer("a", {inputs + cells, 4 * cells, positions, inputs + cells, false, false})),
                  "a");
  const Signal weights = random_values((inputs + cells) * 4 * cells, 1);
  const Signal bias = random_values(4 * cells, 2);
  const auto logistic = [](double x) { return 1 / (1 + std::exp(-x)); };
  Lstm::State state(lstm);
  std::vector<double> memory(positions * cells);
  std::vector<double> output(memory);
  for (unsigned step = 0; step < 6; ++step) {
    const Signal x = random_values(positions * inputs, 10 + step);
    const std::vector<double> last = output;
    const std::span<const float> got = lstm.apply(x.data(), state);
    for (std::size_t at = 0; at < output.size(); ++at) {
      const auto gate = [&](std::size_t which) {
        const std::size_t column = which * cells + at % cells;
        double total = bias[column];
        for (std::size_t k = 0; k < inputs + cells; ++k) {
          total += weights[k * 4 * cells + column] *
                   (k < inputs ? x[at / cells * inputs + k] : last[at / cells * cells + k - inputs]);
        }
        return total;
      };
      memory[at] = logistic(gate(1)) * memory[at] + logistic(gate(0)) * std::tanh(gate(2));
      output[at] = logistic(gate(3)) * std::tanh(memory[at]);
      CHECK_NEAR(got[at], output[at], 0.003);
    }
  }
}

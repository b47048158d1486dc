// A network's weights: layers of any small shape, then bytes changed or cut off.

#include <string>

#include "core/error.h"
#include "fuzz/input.h"
#include "network/stack.h"

using namespace rt60;
using namespace rt60::fuzz;

namespace {

void append_number(std::string& bytes, std::uint32_t number) {
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

void append_array(std::string& bytes, const std::string& name, const std::vector<float>& values) {
  append_number(bytes, name.size());
  bytes += name;
  append_number(bytes, values.size());
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(float));
}

std::string some_archive(Input& input) {
  std::string bytes = "RT60NET\n";
  append_number(bytes, network::Archive::version);
  for (int layer = 0, count = input.between(1, 3); layer < count; ++layer) {
    std::vector<float> shape;
    for (const int largest : {20, 20, 4, 20}) {
      shape.push_back(static_cast<float>(input.between(1, largest)));
    }
    shape.insert(shape.end(), {input.ConsumeBool() ? 1.0F : 0.0F, input.ConsumeBool() ? 1.0F : 0.0F});
    const std::string name = "stack." + std::to_string(layer);
    append_array(bytes, name + ".shape", shape);
    append_array(bytes, name + ".weights", std::vector<float>(std::lround(shape[0] * shape[1]), 0.5F));
    append_array(bytes, name + ".bias", std::vector<float>(std::lround(shape[1])));
  }
  for (int count = input.between(0, 3); count > 0; --count) {
    bytes[input.ConsumeIntegralInRange<std::size_t>(0, bytes.size() - 1)] = input.ConsumeIntegral<char>();
  }
  return input.ConsumeBool() ? bytes.substr(0, input.ConsumeIntegralInRange<std::size_t>(0, bytes.size())) : bytes;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  Input input(data, size);
  const network::Stack stack(network::Archive(some_archive(input)), "stack");
  network::Stack::Scratch scratch(stack);
  const std::vector<float> values(stack.input_size(), 1);
  require(stack.apply(values.data(), scratch).size() == stack.output_size(), "the output has the last layer's size");
  return 0;
} catch (const Error&) {
  return 0;
}

#include "core/processor.h"

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "core/float_environment.h"
#include "core/samples.h"

namespace rt60 {

Processor::Processor(Format input, Format output) : input_(std::move(input)), output_(std::move(output)) {
  validate(input_);
  validate(output_);
  cleaned_.resize(max_block * input_.channels);
}

void Processor::process(std::span<const float> in, std::span<float> out) {
  const std::size_t frames = in.size() / input_.channels;
  if (out.size() != frames * output_.channels) {
    throw Error("The output must have room for exactly as many frames as the input holds.");
  }
  const FloatEnvironment environment;
  for (std::size_t done = 0; done < frames; done += max_block) {
    const std::size_t count = std::min(max_block, frames - done);
    auto block = in.subspan(done * input_.channels, count * input_.channels);
    if (!all_usable(block)) {
      std::transform(block.begin(), block.end(), cleaned_.begin(), [](float x) { return usable(x) ? x : 0.0F; });
      block = {cleaned_.data(), block.size()};
    }
    on_process(block, out.subspan(done * output_.channels, count * output_.channels));
  }
}

}  // namespace rt60

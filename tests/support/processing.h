#pragma once

// For tests of the stages that change a signal.

#include <algorithm>
#include <cmath>
#include <span>

#include "core/processor.h"
#include "support/signals.h"

namespace rt60::test {

/// The output for the whole of `input`, fed `block` frames at a time, with the latency taken out.
inline Signal run_aligned(Processor& processor, Signal input, std::size_t block = 1000) {
  const std::size_t ins = processor.input_format().channels;
  const std::size_t outs = processor.output_format().channels;
  const std::size_t frames = input.size() / ins + processor.latency();
  input.resize(frames * ins);
  Signal output(frames * outs);
  for (std::size_t at = 0; at < frames; at += block) {
    const std::size_t count = std::min(block, frames - at);
    processor.process(std::span(input).subspan(at * ins, count * ins),
                      std::span(output).subspan(at * outs, count * outs));
  }
  output.erase(output.begin(), output.begin() + static_cast<std::ptrdiff_t>(processor.latency() * outs));
  return output;
}

/// A mono signal between two times in seconds.
inline std::span<const float> between(const Signal& signal, int rate, double from, double to) {
  return std::span(signal).first(std::lround(to * rate)).subspan(std::lround(from * rate));
}

/// How many dB louder `after` is than `before`, between two times in seconds. Both are mono.
inline double change_db(const Signal& before, const Signal& after, int rate, double from, double to) {
  return decibels(rms(between(after, rate, from, to)) / rms(between(before, rate, from, to)));
}

/// The level of `signal - reference` in dB of the reference's.
inline double error_db(const Signal& signal, const Signal& reference) {
  return decibels(rms(mix(signal, reference, -1)) / rms(reference));
}

}  // namespace rt60::test

// rt60 sweep

#include "sweep/sweep_command.h"

#include "media/output_file.h"
#include "media/wav_writer.h"
#include "sweep/stimulus.h"
#include "terminal/console.h"
#include "terminal/options.h"
#include "terminal/text.h"

namespace rt60::command {

int write_sweep(std::span<char*> arguments) {
  constexpr std::size_t rate = 48000;
  constexpr double amplitude = 0.5;
  std::string output;
  double seconds = 10;
  bool force = false;
  Options options("rt60 sweep [OPTION...] -o SWEEP.wav",
                  "Writes a sweep to play in a room, from a phone or any other player. Start with the volume low.\n"
                  "Give a recording of it to 'rt60 estimate' or 'rt60 report'.");
  options.value("output", 'o', "SWEEP", "The .wav file to write; - for standard output",
                [&](const std::string& path) { output = path; });
  options.number("duration", 0, "SECONDS", "How long the sweep lasts (default: 10)", sweep::shortest_stimulus,
                 sweep::longest_stimulus, seconds);
  options.flag("force", 'f', "Replace the output if it exists", force);
  if (!options.parse(arguments).empty() || (output != "-" && ending_of(output) != ".wav")) {
    throw UsageError("name one .wav file to write, as in 'rt60 sweep -o sweep.wav'");
  }
  // Time to step away from the player; and afterwards silence, in which it does not start its next track.
  std::vector<float> samples = sweep::stimulus(seconds, rate, amplitude);
  samples.insert(samples.begin(), 2 * rate, 0);
  samples.insert(samples.end(), 5 * rate, 0);
  const std::string bytes = wav_bytes(samples, rate, 1);
  if (output == "-") {
    print(bytes);
  } else {
    OutputFile file(output, "", force);
    file.write(bytes);
    file.commit();
  }
  return 0;
}

}  // namespace rt60::command

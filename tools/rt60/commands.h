#pragma once

// The subcommands. Each gets the arguments from its own name on, and returns the exit status. main() reports a
// UsageError with status 2 and any other exception with status 1.

#include <span>

namespace rt60::command {

int estimate(std::span<char*> arguments);
int dereverb(std::span<char*> arguments);
int monitor(std::span<char*> arguments);
int report(std::span<char*> arguments);

}  // namespace rt60::command

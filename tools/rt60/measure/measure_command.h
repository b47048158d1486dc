#pragma once

#include <span>

namespace rt60::command {

/// `rt60 measure`, as main.cpp calls a subcommand.
int measure(std::span<char*> arguments);

}  // namespace rt60::command

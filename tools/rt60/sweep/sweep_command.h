#pragma once

#include <span>

namespace rt60::command {

/// `rt60 sweep`, as main.cpp calls a subcommand.
int write_sweep(std::span<char*> arguments);

}  // namespace rt60::command

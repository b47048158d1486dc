#pragma once

#include <span>

namespace rt60::command {

/// `rt60 estimate`, as main.cpp calls a subcommand.
int estimate(std::span<char*> arguments);

}  // namespace rt60::command

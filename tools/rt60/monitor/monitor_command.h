#pragma once

#include <span>

namespace rt60::command {

/// `rt60 monitor`, as main.cpp calls a subcommand.
int monitor(std::span<char*> arguments);

}  // namespace rt60::command

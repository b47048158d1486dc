#pragma once

#include <span>

namespace rt60::command {

/// `rt60 report`, as main.cpp calls a subcommand.
int report(std::span<char*> arguments);

}  // namespace rt60::command

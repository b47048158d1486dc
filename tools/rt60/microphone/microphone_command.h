#pragma once

#include <span>

namespace rt60::command {

/// `rt60 microphone`, as main.cpp calls a subcommand.
int microphone(std::span<char*> arguments);

}  // namespace rt60::command

#pragma once

#include <span>

namespace rt60::command {

/// `rt60 dereverb`, as main.cpp calls a subcommand.
int dereverb(std::span<char*> arguments);

}  // namespace rt60::command

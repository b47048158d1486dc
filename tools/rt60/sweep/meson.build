command_sources += files('sweep_command.cpp')
manual_sections += files('sweep.man')

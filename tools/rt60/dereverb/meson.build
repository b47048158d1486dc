command_sources += files('dereverb_command.cpp', 'encoder.cpp')
manual_sections += files('dereverb.man')

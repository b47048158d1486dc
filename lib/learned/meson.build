lib_sources += custom_target('learned-weights',
  input: 'weights.bin',
  output: 'weights.cpp',
  command: [find_program('../network/embed.py'), 'rt60::learned::built_in_weights', '@INPUT@', '@OUTPUT@'],
)

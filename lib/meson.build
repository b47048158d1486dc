lib_sources = files(run_command('find', '.', '-name', '*.cpp', check: true).stdout().split())
embed = find_program('network/embed.py')
foreach stage : ['learned', 'dereverb']
  lib_sources += custom_target(input: stage / 'weights.bin', output: stage + '_weights.cpp',
    command: [embed, 'rt60::@0@::built_in_weights'.format(stage), '@INPUT@', '@OUTPUT@'])
endforeach

lib_dependencies = [
  dependency('fftw3f'),
  cpp.find_library('fftw3f_threads'),
  dependency('eigen3', include_type: 'system'),
  dependency('threads'),
]

signal_library = static_library('rt60-signal', lib_sources,
  dependencies: lib_dependencies,
  gnu_symbol_visibility: 'inlineshidden',
  pic: true,
)
signal_dep = declare_dependency(link_with: signal_library, include_directories: '.', dependencies: lib_dependencies)

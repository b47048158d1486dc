embed = find_program('network/embed.py')
lib_sources = []
lib_dependencies = [dependency('eigen3', include_type: 'system'), dependency('threads')]
foreach folder : [
  'cepstrum', 'coherence', 'core', 'decay', 'dereverb', 'dsp', 'envelope', 'filterbank', 'learned', 'mask', 'methods',
  'ml', 'network', 'schroeder', 'slope', 'sweep',
]
  subdir(folder)
endforeach

signal_library = static_library('rt60-signal', lib_sources,
  dependencies: lib_dependencies,
  gnu_symbol_visibility: 'inlineshidden',
  pic: true,
)
signal_dep = declare_dependency(link_with: signal_library, include_directories: '.', dependencies: lib_dependencies)

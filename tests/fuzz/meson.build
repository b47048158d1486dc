# Only clang can link these, and scripts/sanitize runs them. Other builds list them for clang-tidy.
foreach name, parts : {
  'caps': [[], gst_base_dep],
  'event': [[], gst_base_dep],
  'files': [files('../../tools/rt60/media/list_file.cpp', '../../tools/rt60/media/wav_header.cpp'), gst_dep],
  'library': [[], api_dep],
  'weights': [[], signal_dep],
}
  executable('fuzz-' + name, name + '.cpp', parts[0],
    dependencies: parts[1],
    include_directories: [tests_include, include_directories('../../tools/rt60')],
    link_args: '-fsanitize=fuzzer',
    build_by_default: cpp.get_id() == 'clang' and get_option('b_sanitize').contains('address'),
  )
endforeach

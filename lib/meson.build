lib_sources = files(
  'cepstrum/averager.cpp', 'cepstrum/envelope.cpp', 'cepstrum/mapping.cpp', 'cepstrum/mean.cpp',
  'cepstrum/reconstruction.cpp', 'cepstrum/repeats.cpp', 'cepstrum/traces.cpp', 'cepstrum/verdict.cpp',
  'coherence/band_decay.cpp', 'coherence/examiner.cpp', 'coherence/frames.cpp', 'coherence/listener.cpp',
  'coherence/noise_floor.cpp', 'coherence/segmenter.cpp', 'coherence/spectra.cpp', 'coherence/tally.cpp',
  'core/estimate.cpp', 'core/estimator.cpp', 'core/format.cpp', 'core/processor.cpp', 'core/samples.cpp',
  'decay/curve.cpp', 'decay/integral.cpp', 'decay/lundeby.cpp', 'decay/models.cpp',
  'dereverb/cues.cpp', 'dereverb/dereverberator.cpp', 'dereverb/late.cpp', 'dereverb/learned.cpp',
  'dereverb/mask_chain.cpp', 'dereverb/spectral_chain.cpp', 'dereverb/steady.cpp', 'dereverb/suppressor.cpp',
  'dereverb/wpe.cpp',
  'dsp/band_levels.cpp', 'dsp/biquad.cpp', 'dsp/biquad_bank.cpp', 'dsp/butterworth.cpp', 'dsp/fft.cpp',
  'dsp/histogram.cpp', 'dsp/remez.cpp', 'dsp/resampler.cpp', 'dsp/room.cpp', 'dsp/sliding_line.cpp', 'dsp/stft.cpp',
  'dsp/worker.cpp',
  'envelope/analytic.cpp', 'envelope/follower.cpp', 'envelope/smoother.cpp',
  'filterbank/convolution.cpp', 'filterbank/equaliser.cpp', 'filterbank/filter.cpp', 'filterbank/filterbank.cpp',
  'filterbank/fir.cpp', 'filterbank/layout.cpp', 'filterbank/recursive.cpp', 'filterbank/settings.cpp',
  'filterbank/warped.cpp',
  'learned/change.cpp', 'learned/evidence.cpp', 'learned/features.cpp', 'learned/learned.cpp', 'learned/listener.cpp',
  'learned/model.cpp', 'learned/report.cpp',
  'mask/decay_finder.cpp', 'mask/mask.cpp',
  'ml/band_energies.cpp', 'ml/decay_finder.cpp', 'ml/frame_fitter.cpp', 'ml/likelihood.cpp', 'ml/ml.cpp',
  'ml/preselection.cpp', 'ml/ratnam.cpp',
  'network/archive.cpp', 'network/layer.cpp', 'network/stream.cpp',
  'schroeder/analyser.cpp', 'schroeder/extent.cpp', 'schroeder/offsets.cpp', 'schroeder/record.cpp',
  'schroeder/recorder.cpp', 'schroeder/schroeder.cpp',
  'slope/slope.cpp', 'slope/statistic.cpp',
)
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

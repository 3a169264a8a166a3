# Only `tests/fuzz/run` builds these, by name and with clang. The loader is compiled again for them,
# with coverage.
sanitizers = ['-fsanitize=fuzzer,address,undefined', '-fno-sanitize-recover=all']
fuzz_deps = [declare_dependency(include_directories: top_include), ir_system_deps, fftw_deps]

fuzzed = static_library('fuzzed', ir_sources, 'harness.c',
  '../../dsp/fft/fftw.c', '../../dsp/core/memory-cap.c', '../../dsp/core/alloc.c',
  c_args: sanitizers,
  dependencies: fuzz_deps,
  build_by_default: false)

fuzz_targets = {'text': files('text.c')}
subdir('config')

foreach name, sources : fuzz_targets
  executable('fuzz-' + name, sources,
    c_args: sanitizers,
    link_args: [sanitizers, '-Wl,--wrap=g_try_malloc0,--wrap=g_file_test,--wrap=fir_input_open',
      '-Wl,--wrap=fir_resample,--wrap=sf_open_virtual'],
    link_with: fuzzed,
    dependencies: fuzz_deps,
    build_by_default: false)
endforeach

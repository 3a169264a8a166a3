# Only `tests/fuzz/run` builds these, by name and with clang. The loader is compiled again for them,
# with coverage.
if not linker_wraps
  subdir_done()
endif

sanitizers = ['-fsanitize=fuzzer,address,undefined', '-fno-sanitize-recover=all']

fuzzed = static_library('fuzzed', ir_sources, design_sources, 'harness.c',
  c_args: sanitizers,
  dependencies: ir_deps,
  build_by_default: false)

# Each has a folder of that name in seeds/.
fuzz_targets = {
  'apo': files('config.c'),
  'brutefir': files('config.c'),
  'camilladsp': files('config.c'),
  'coe': files('text.c'),
  'convolver': files('config.c'),
  'jconvolver': files('config.c'),
  'raw': files('raw.c'),
  'set': files('set.c', '../ir/zip-writer.c'),
  'sofa': files('sofa.c'),
  'text': files('text.c'),
}

foreach name, sources : fuzz_targets
  own_wraps = name == 'sofa' ? '-Wl,--wrap=mysofa_load_data,--wrap=mysofa_free' : []
  executable('fuzz-' + name, sources,
    c_args: sanitizers,
    link_args: [sanitizers, '-Wl,--wrap=g_try_malloc0,--wrap=g_file_test,--wrap=fir_input_open',
      '-Wl,--wrap=fir_resample,--wrap=sf_open_virtual', own_wraps],
    link_with: fuzzed,
    dependencies: ir_deps,
    build_by_default: false)
endforeach

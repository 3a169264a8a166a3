subdir('support')
subdir('ir')
subdir('convolve')
subdir('controls')
subdir('bank')
subdir('fuzz')
subdir('dsp')
subdir('examples')
subdir('tool')
subdir('soak')
subdir('tsan')

# The Python tests load the plugin into programs that have no sanitizer's runtime.
if get_option('b_sanitize') == 'none' and get_option('default_library') != 'static'
  python = find_program('run-python')
  foreach name, script : {
    'demo': 'demo/test_demo.py',
    'docs-pipelines': 'docs/test_pipelines.py',
    'docs-reference': 'docs/test_reference.py',
    'examples': 'examples/test_examples.py',
  }
    test(name, python,
      args: files(script),
      env: {
        'GST_PLUGIN_PATH_1_0': meson.project_build_root() / 'gst',
        'GST_REGISTRY_1_0': meson.current_build_dir() / f'registry-@name@.bin',
        'PYTHONPATH': meson.project_source_root() / 'docs/examples',
        'PLAYER': player.full_path(),
      },
      depends: [plugin, player],
      suite: 'usage',
      timeout: 300)
  endforeach
endif

python = find_program('run-python')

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
subdir('bench/cost-fit')
subdir('late')
subdir('tsan')

# These load the plugin into programs that have no sanitizer's runtime.
loads_anywhere = get_option('b_sanitize') == 'none' and get_option('default_library') != 'static'
if loads_anywhere and not meson.is_cross_build()
  foreach name, how : {
    'demo': ['usage', files('demo/test_demo.py')],
    'docs-pipelines': ['usage', files('docs/test_pipelines.py')],
    'docs-reference': ['usage', files('docs/test_reference.py')],
    'examples': ['usage', files('examples/test_examples.py')],
    'system-eq-pipewire': ['hosts', [files('examples/test_system_eq.py'), 'pipewire']],
    'system-eq-pulseaudio': ['hosts', [files('examples/test_system_eq.py'), 'pulseaudio']],
  }
    test(name, python,
      args: how[1],
      env: {
        'GST_PLUGIN_PATH_1_0': meson.project_build_root() / 'gst',
        'GST_REGISTRY_1_0': meson.current_build_dir() / f'registry-@name@.bin',
        'PYTHONPATH': meson.project_source_root() / 'docs/examples',
        'PLAYER': player.full_path(),
      },
      depends: [plugin, player, tool],
      suite: how[0],
      timeout: 300)
  endforeach
endif

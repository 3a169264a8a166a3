if not meson.is_cross_build()
  foreach name : ['usage', 'info', 'plot', 'export', 'render', 'render_faults']
    test('tool-' + name.replace('_', '-'), python,
      args: files(f'test_@name@.py'),
      env: {
        'FIRCONVOLVE': tool.full_path(),
        'HAVE_CAIRO': optional['cairo'].found().to_string(),
        'HAVE_SOFA': optional['sofa'].found().to_string(),
        'PYTHONPATH': meson.current_source_dir() / '../ir',
        'GST_REGISTRY_1_0': meson.current_build_dir() / f'registry-@name@.bin',
        'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'leaks',
      },
      depends: tool,
      suite: 'tool',
      timeout: 300)
  endforeach
endif

test('tool-curves',
  executable('curves', 'curves.c', '../../gst/tool/plot/curves.c', '../../gst/tool/decay.c',
    dependencies: ir_dep),
  suite: 'tool')

gst_dep = dependency('gstreamer-1.0', version: '>= 1.20')
gst_base_dep = dependency('gstreamer-base-1.0', version: '>= 1.20')
gst_audio_dep = dependency('gstreamer-audio-1.0', version: '>= 1.20')

subdir('ir')

plugin_sources = files('plugin.c')
subdir('common')
subdir('bank')
subdir('convolve')

# GStreamer looks in its own folder and in the user's, and under no other prefix.
prefix = get_option('prefix')
plugin_dir = get_option('plugindir')
if plugin_dir == ''
  plugin_dir = get_option('libdir') / 'gstreamer-1.0'
  if prefix.endswith('/.local')
    plugin_dir = get_option('datadir') / 'gstreamer-1.0/plugins'
  elif not meson.is_subproject() and gst_dep.type_name() == 'pkgconfig'
    if prefix in ['/usr/local', gst_dep.get_variable(pkgconfig: 'prefix')]
      plugin_dir = gst_dep.get_variable(pkgconfig: 'pluginsdir')
    endif
  endif
endif
install_plugin = not meson.is_subproject() or get_option('default_library') != 'static'
if install_plugin
  summary('Installs into', prefix / plugin_dir)
endif

plugin_deps = [ir_dep, gst_dep, gst_base_dep, gst_audio_dep, programs_dep]
plugin = library('gstfirconvolve', plugin_sources,
  c_args: ['-DPACKAGE="@0@"'.format(meson.project_name()),
    '-DVERSION="@0@"'.format(meson.project_version())],
  dependencies: plugin_deps,
  implicit_include_directories: false,
  gnu_symbol_visibility: 'hidden',
  install: install_plugin,
  install_dir: plugin_dir)

# For a program that calls GST_PLUGIN_STATIC_REGISTER(firconvolve).
firconvolve_dep = declare_dependency(link_with: plugin, dependencies: gst_dep)
meson.override_dependency('gstfirconvolve', firconvolve_dep)

subdir('tool')

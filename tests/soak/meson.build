# Built with the tests, and run by ./dev soak. Its limits and figures are those of Linux and glibc.
if host_machine.system() == 'linux' and cc.has_function('mallinfo2')
  executable('fir-soak',
    'bank-controls.c',
    'controls.c',
    'endurance.c',
    'growth.c',
    'library.c',
    'main.c',
    'memory-cap.c',
    'planners.c',
    'stream.c',
    'walk.c',
    '../bench/process.c',
    '../bench/rig.c',
    '../bench/samples.c',
    '../bench/work.c',
    '../support/start-up-leaks.c',
    c_args: '-DBENCH_TOP="@0@"'.format(meson.project_source_root()),
    include_directories: top_include,
    dependencies: [gst_audio_dep, m_dep, dependency('gstreamer-controller-1.0'),
      dependency('sndfile'), dependency('fftw3'), dependency('fftw3f'),
      optional['sofa'], optional['yaml'], optional['zip']])
endif

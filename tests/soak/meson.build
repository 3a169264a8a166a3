# Built with the tests, and run by ./dev soak. Its limits and figures are those of Linux and glibc.
if host_machine.system() == 'linux' and cc.has_function('mallinfo2')
  executable('fir-soak',
    'endurance.c',
    'growth.c',
    'main.c',
    'memory-cap.c',
    'planners.c',
    'stream.c',
    '../bench/process.c',
    '../bench/rig.c',
    '../bench/samples.c',
    '../bench/work.c',
    include_directories: top_include,
    dependencies: [gst_audio_dep, m_dep, dependency('sndfile'), dependency('fftw3'), dependency('fftw3f')])
endif

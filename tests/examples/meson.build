player = executable('player', '../../docs/examples/player.c', dependencies: [gst_dep, m_dep])

# static/ is a project of its own, which .ci/deliver builds as such.
executable('convolve-file', '../../docs/examples/static/main.c', dependencies: firconvolve_dep)

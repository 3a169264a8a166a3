executable('cost-fit', 'least-squares.c', 'main.c', 'trial.c', dependencies: dsp_dep)

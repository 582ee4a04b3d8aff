# How both solvers converge at the published 2.76 TeV parameters (arXiv:2408.12532).
#   rapidiff converge convergence.yaml -o convergence.h5

parameters:
  N: 17130
  D_dt: 0.98
  T_hat: 0.486
  b: 9.4
  cd: 0.30

collisions:
  # Constant diffusion, with the fragmentation sources: the case of the paper's figure on convergence.
  # Their coefficients grow, so the polynomial expansion diverges for them.
  - name: PbPb2760
    sqrt_s: 2760
    A: 208
    parameters: {alpha: 0, qg_N: 1000, qg_D_dt: 0.05, qg_y_s: 3}

  # Where the fits land. D vanishes at y = 0, and the eigenvalues keep falling with M.
  - name: PbPb2760_fitted
    sqrt_s: 2760
    A: 208
    parameters: {alpha: -1}

converge:
  M: [5, 10, 15, 20, 25, 35, 50, 100]
  tolerances: [1e-2, 1e-4, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10]

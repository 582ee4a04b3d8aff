# The 2760 GeV fit without the paper's assumption of instant transverse equilibrium:
# the transverse diffusivity Dperp_dt and the off-diagonal rho are fitted too.
#   rapidiff fit two-dimensions.yaml -o two-dimensions.h5

# The bins' numerical errors, which the summary reports, stay far below those of the data.
solver: {method: elements, tolerance: 1e-4}

parameters:
  Q0sq: 0.33  # as in paper.yaml

output:
  times: [0.03, 0.1, 0.3, 1]

collisions:
  - name: PbPb2760
    sqrt_s: 2760
    A: 208
    parameters:
      # The first start is near the best fit in one dimension. It also sets the mesh on which all starts begin.
      N: {start: 17000, min: 10000, max: 30000}
      D_dt: {start: 1, min: 0.05, max: 5}
      alpha: {start: -0.9, min: -1, max: 2}
      T_hat: {start: 0.49, min: 0.2, max: 1}
      b: {start: 9.4, min: 2, max: 60}
      cd: {start: 0.3, min: 0.05, max: 6}
      Dperp_dt: {start: 3, min: 0.5, max: 20}
      rho: {start: 0.1, min: -0.9, max: 0.9}
    data:
      - {name: alice_eta, file: data/alice_2760_eta.csv, observable: dN/deta}
      - {name: alice_pT, file: data/alice_2760_pT.csv, observable: d2N/deta/dpT, eta: [-0.8, 0.8], pT: [0, 4]}
      # ATLAS divides its yields by <T_AA> = 26.3/mb.
      - {name: atlas, file: data/atlas_2760.csv, observable: d2N/deta/dpT, invariant: true, scale: 26.3}
      - {name: alice_pT_high, file: data/alice_2760_pT_high.csv, observable: d2N/deta/dpT,
         eta: [-0.8, 0.8], pT: [4, 20], fit: false}

fit: {starts: 16, seed: 1}
uncertainty: {profile: [Dperp_dt, rho]}

# The 2.76 TeV fit of paper-converged.yaml, with the two fragmentation sources beside the central one.
#   rapidiff fit three-sources.yaml -o three-sources.h5

parameters:
  Q0sq: 0.33  # as in paper.yaml

collisions:
  - name: PbPb2760
    sqrt_s: 2760
    A: 208
    parameters:
      N: {min: 10000, max: 30000}
      D_dt: {min: 0.05, max: 5}
      alpha: {min: -1, max: 2}
      T_hat: {min: 0.2, max: 1}
      b: {min: 2, max: 60}
      cd: {min: 0.05, max: 6}
      qg_N: {min: 0, max: 8000}
      qg_D_dt: {min: 0, max: 5}
      # They relax to a thermal state without flow. With the default, y_b, the fit takes qg_N to zero.
      qg_y_s: 0
    data:
      - {name: alice_eta, file: data/alice_2760_eta.csv, observable: dN/deta}
      - {name: alice_pT, file: data/alice_2760_pT.csv, observable: d2N/deta/dpT, eta: [-0.8, 0.8], pT: [0, 4]}
      # ATLAS divides its yields by <T_AA> = 26.3/mb.
      - {name: atlas, file: data/atlas_2760.csv, observable: d2N/deta/dpT, invariant: true, scale: 26.3}

fit: {starts: 64, seed: 1}
uncertainty: {profile: [qg_N]}

output:
  times: [0.1, 0.3, 1, 3, 10]

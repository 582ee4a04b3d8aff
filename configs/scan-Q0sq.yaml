# The 2.76 TeV fit of paper.yaml against the saturation scale, with the converged solver.
#   rapidiff scan scan-Q0sq.yaml -o scan-Q0sq.h5

scan:
  parameters.Q0sq: {from: 0.05, to: 0.6, count: 12}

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
    data:
      # ALICE's points at +eta and -eta are copies, which rapidiff warns of. The paper fits both sides.
      - {name: alice_eta, file: data/alice_2760_eta.csv, observable: dN/deta}
      - {name: alice_pT, file: data/alice_2760_pT.csv, observable: d2N/deta/dpT, eta: [-0.8, 0.8], pT: [0, 4]}
      # ATLAS divides its yields by <T_AA> = 26.3/mb.
      - {name: atlas, file: data/atlas_2760.csv, observable: d2N/deta/dpT, invariant: true, scale: 26.3}

fit: {starts: 64, seed: 1}

# One joint fit of central Au-Au collisions at RHIC and Pb-Pb collisions at the LHC, and from it a prediction
# with a band for 5.36 TeV. docs/results.md says how well it does.
#   rapidiff fit global.yaml -o global.h5

# The longitudinal parameters follow one law for all energies. So wide a range of energies also determines
# the saturation scale.
parameters:
  Q0sq: {min: 0.01, max: 1}
  lambda: {min: 0.1, max: 0.6}
  N: {scale: y_b^3, intercept: {min: -500, max: 2000}, slope: {min: 20, max: 45}}
  D_dt: {scale: y_b, intercept: 0, slope: {min: 0.005, max: 0.6}}
  alpha: {min: -1, max: 3}

# Each energy with a measured pT spectrum has its own transverse shape; the two lowest take that of 200 GeV.
collisions:
  # PHOBOS gives its errors at 90 % C.L.; 1/1.645 makes them standard deviations.
  - name: AuAu19.6
    sqrt_s: 19.6
    A: 197
    parameters: {T_hat: {from: AuAu200}, b: {from: AuAu200}, cd: {from: AuAu200}}
    data:
      - {name: phobos_eta, file: data/phobos_19.6_eta.csv, observable: dN/deta, error_scale: 0.6079}

  - name: AuAu62.4
    sqrt_s: 62.4
    A: 197
    parameters: {T_hat: {from: AuAu200}, b: {from: AuAu200}, cd: {from: AuAu200}}
    data:
      - {name: phobos_eta, file: data/phobos_62.4_eta.csv, observable: dN/deta, error_scale: 0.6079}

  - name: AuAu200
    sqrt_s: 200
    A: 197
    parameters: {T_hat: {min: 0.2, max: 1}, b: {min: 2, max: 60}, cd: {min: 0.05, max: 6}}
    data:
      - {name: phobos_eta, file: data/phobos_200_eta.csv, observable: dN/deta, error_scale: 0.6079}
      # STAR gives the mean of the two charges.
      - {name: star_pT, file: data/star_200_pT.csv, observable: d2N/deta/dpT, eta: [-0.5, 0.5], pT: [0, 4],
         invariant: true, scale: 2}

  - name: PbPb2760
    sqrt_s: 2760
    A: 208
    parameters: {T_hat: {min: 0.2, max: 1}, b: {min: 2, max: 60}, cd: {min: 0.05, max: 6}}
    data:
      - {name: alice_eta, file: data/alice_2760_eta.csv, observable: dN/deta}
      - {name: alice_pT, file: data/alice_2760_pT.csv, observable: d2N/deta/dpT, eta: [-0.8, 0.8], pT: [0, 4]}
      # ATLAS divides its yields by <T_AA> = 26.3/mb.
      - {name: atlas, file: data/atlas_2760.csv, observable: d2N/deta/dpT, invariant: true, scale: 26.3}

  - name: PbPb5020
    sqrt_s: 5020
    A: 208
    parameters: {T_hat: {min: 0.2, max: 1}, b: {min: 2, max: 60}, cd: {min: 0.05, max: 6}}
    data:
      - {name: alice_eta, file: data/alice_5020_eta.csv, observable: dN/deta}
      - {name: alice_pT, file: data/alice_5020_pT.csv, observable: d2N/deta/dpT, eta: [-0.8, 0.8], pT: [0, 4]}

  - name: PbPb5360
    sqrt_s: 5360
    A: 208
    parameters:
      T_hat: {from: [PbPb2760, PbPb5020], scale: y_b}
      b: {from: [PbPb2760, PbPb5020], scale: y_b}
      cd: {from: [PbPb2760, PbPb5020], scale: y_b}
    data:
      - {name: cms_eta, file: data/cms_5360_eta.csv, observable: dN/deta, fit: false}

fit: {starts: 64, seed: 1}

# Pb-Pb collisions at 5.02 TeV in ALICE's ten centrality classes. docs/results.md has the outcome.
#   rapidiff fit centrality.yaml -o centrality.h5

# HERA's saturation scale, and the transverse spectrum of the central collisions in paper-converged.yaml.
parameters: {Q0sq: 0.097, lambda: 0.288, T_hat: 0.6225, b: 23.7, cd: 2.72}

collisions:
  - name: PbPb5020
    label: Pb-Pb
    sqrt_s: 5020
    A: 208
    classes: [0-5, 5-10, 10-20, 20-30, 30-40, 40-50, 50-60, 60-70, 70-80, 80-90]
    # ALICE, doi:10.17182/hepdata.78365.v1/t3
    properties: {N_part: [389.3, 332.8, 263.2, 187.4, 129.7, 85.43, 53.07, 29.58, 15.40, 7.32]}
    parameters:
      N: {min: 10, max: 30000, each: true}
      alpha: {min: -1, max: 3}
      # Two power laws in N_part. The second is that of geometry, since dN/deta cannot tell them apart.
      D_dt: D_100 * (N_part / 100)^D_power
      thickness: (N_part / 2)^t_power
      D_100: {min: 0.05, max: 20}
      D_power: {min: -1, max: 1}
      t_power: 1/3
    data:
      # ALICE does not say how its systematic errors are correlated. We take half of their variance as common.
      - {name: alice, label: ALICE, file: data/alice_5020_eta_classes.csv, observable: dN/deta,
         correlated: {sys: 0.5}, common: true}

fit: {starts: 16, seed: 1}

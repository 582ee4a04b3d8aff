# p-Pb collisions at 5.02 TeV in ATLAS's eight centrality classes, and from that fit a prediction for ALICE's
# wider range of eta. docs/results.md has the outcome.
#   rapidiff fit p-Pb.yaml -o p-Pb.h5

model: {asymptotic: tsallis}

# HERA's saturation scale. No spectrum in pT is fitted; this one only turns y into eta.
parameters: {Q0sq: 0.097, lambda: 0.288, T: 0.17, tsallis_n: 7}

collisions:
  - name: pPb
    label: p-Pb
    sqrt_s: 5020
    A: [1, 208]     # the proton moves towards +y
    y_shift: 0.465  # and so does the centre of mass
    classes: [0-1, 1-5, 5-10, 10-20, 20-30, 30-40, 40-60, 60-90]
    # ATLAS, standard Glauber model, doi:10.17182/hepdata.69240.v1/t1
    properties: {N_part: [18.2, 16.1, 14.6, 13.0, 11.4, 9.8, 7.4, 4.0]}
    parameters:
      N: {min: 10, max: 2000, each: true}
      D_dt: {min: 0.1, max: 30}  # one value for all classes
      thickness_target: t_10 * (N_part / 10)^t_power
      t_10: {min: 0.5, max: 50}
      t_power: {min: 0, max: 5}
    data:
      # ATLAS does not say how its systematic errors are correlated. We take half of their variance as common.
      - {name: atlas, label: ATLAS, file: data/atlas_pPb_5020_eta.csv, observable: dN/deta,
         correlated: {sys: 0.5}, common: true}
      # ALICE has the proton towards -eta. Three of its classes have the limits of ATLAS's.
      - {name: alice, label: ALICE, file: data/alice_pPb_5020_eta.csv, observable: dN/deta, mirror: true,
         table: [null, null, 5-10, 10-20, null, null, 40-60, null], correlated: {sys: 0.5}, common: true, fit: false}

fit: {starts: 16, seed: 1}

# One model for all the measurements in data/, from p-Pb to Pb-Pb and from 19.6 GeV to 5.36 TeV.
# docs/results.md says where it succeeds and where it fails. The whole fit is a job for a cluster:
#   sbatch jobs/survey.sbatch
# A few starts take about a minute on two cores:
#   rapidiff fit survey.yaml -o survey.h5 --set fit.starts=8

model:
  # A thermal source at one transverse rapidity of flow. The power of mT stands for the slower layers, and for decays.
  asymptotic:
    rapidity: plateau
    transverse: {density: "pT * mT^softness * exp(-(mT * cosh(flow) - pT * sinh(flow) - m) / T)"}

solver: {tolerance: 1e-6}

# The laws are in the beam rapidity, and in the number of participant pairs.
parameters:
  pairs: N_part / 2
  N: pairs * (N_0 + N_3 * y_b^3) * (pairs / 100)^(N_power + N_bend * log(pairs / 100))
  N@kaon: heavy * N
  N@proton: heavy * N * (pairs / 100)^proton_power
  thickness: pairs^(1/3)
  D_dt: D_100 * (pairs / 100)^D_power
  flow: flow_100 * (pairs / 100)^flow_power * (y_b / 8)^flow_energy
  y_s: 12  # the plateau is flat wherever there are data, so nothing drifts

  N_0: {min: 0, max: 10, start: 5.5}
  N_3: {min: 0.1, max: 0.2, start: 0.14}
  N_power: {min: 0, max: 0.3, start: 0.13}
  N_bend: {min: -0.05, max: 0.05, start: 0.017}
  heavy: {min: 0.5, max: 1.5, start: 0.87}
  proton_power: {min: -0.3, max: 0.3, start: -0.052}
  Q0sq: {min: 0.002, max: 1, start: 0.02}
  lambda: {min: 0.1, max: 0.6, start: 0.31}
  D_100: {min: 0.01, max: 10, start: 0.47}
  D_power: {min: -2, max: 1, start: -0.84}
  alpha: {min: -1, max: 3, start: -0.27}
  T: {min: 0.1, max: 0.4, start: 0.26}
  T@pion: {min: 0.1, max: 0.4, start: 0.21}
  softness: {min: -2, max: 1, start: -1.2}
  flow_100: {min: 0.2, max: 1.2, start: 0.68}
  flow_power: {min: 0, max: 0.4, start: 0.14}
  flow_energy: {min: 0, max: 2, start: 1.2}

# No experiment says how its systematic errors are correlated. We take half of their variance to move a whole
# table. The spectra above 4 GeV come from hard scattering, and are left out.
collisions:
  - name: AuAu19.6
    label: Au-Au
    sqrt_s: 19.6
    A: 197
    properties: {N_part: 351}  # this and the next two are approximate, for PHOBOS's 0-3 %
    data:
      # PHOBOS gives its errors at 90 % C.L.
      - &phobos {name: phobos, label: PHOBOS, file: data/phobos_19.6_eta.csv, observable: dN/deta,
                 error_scale: 1/1.645, correlated: {sys: 0.5}}

  - name: AuAu62.4
    label: Au-Au
    sqrt_s: 62.4
    A: 197
    properties: {N_part: 349}
    data: [{<<: *phobos, file: data/phobos_62.4_eta.csv}]

  - name: AuAu200
    label: Au-Au
    sqrt_s: 200
    A: 197
    properties: {N_part: 361}
    data:
      - {<<: *phobos, file: data/phobos_200_eta.csv}
      # STAR gives the mean of the two charges, and a slightly wider class.
      - {name: star, label: STAR, file: data/star_200_pT.csv, observable: d2N/deta/dpT, invariant: true, scale: 2}

  - name: net_protons
    label: Au-Au, net protons
    sqrt_s: 200
    A: 197
    parameters:
      pairs: 361 / 2
      N: 0
      N@kaon: 0
      N@proton: 0
      qg_N@proton: {min: 1000, max: 5000, start: 2690}  # times the protons' fraction, 0.04
      qg_D_dt: {min: 0, max: 5, start: 0.69}
    data:
      - {name: brahms, label: BRAHMS, file: data/brahms_200_net_protons.csv, observable: dN/dy, species: [proton]}

  - name: PbPb2760
    label: Pb-Pb
    sqrt_s: 2760
    A: 208
    classes: [0-5, 40-50, 80-90]
    properties: {N_part: [382.8, 85.0, 7.152]}  # as in identified.yaml
    data:
      - {name: alice_eta, label: ALICE, file: [data/alice_2760_eta.csv, null, null], observable: dN/deta,
         eta: [0, .inf], correlated: {error: 0.5}}
      - {name: alice_pT, label: ALICE, file: [data/alice_2760_pT.csv, null, null], observable: d2N/deta/dpT,
         correlated: {sys: 0.5}}
      # ATLAS divides its yields by <T_AA> = 26.3/mb.
      - {name: atlas, label: ATLAS, file: [data/atlas_2760.csv, null, null], observable: d2N/deta/dpT,
         invariant: true, scale: 26.3, correlated: {error: 0.5}}
      # Each table has one charge. The six of a class share its published normalisation error.
      - &identified {name: pi_plus, label: ALICE 2 × π⁺, file: data/alice_2760_pi_plus.csv, species: [pion],
                     observable: d2N/dy/dpT, invariant: true, scale: 2,
                     normalisation: [0.005, 0.024, 0.10], group: identified}
      - {<<: *identified, name: pi_minus, label: ALICE 2 × π⁻, file: data/alice_2760_pi_minus.csv}
      - {<<: *identified, name: K_plus, label: ALICE 2 × K⁺, file: data/alice_2760_K_plus.csv, species: [kaon]}
      - {<<: *identified, name: K_minus, label: ALICE 2 × K⁻, file: data/alice_2760_K_minus.csv, species: [kaon]}
      - {<<: *identified, name: p, label: ALICE 2 × p, file: data/alice_2760_p.csv, species: [proton]}
      - {<<: *identified, name: p_bar, label: ALICE 2 × anti-p, file: data/alice_2760_p_bar.csv, species: [proton]}

  - name: PbPb5020
    label: Pb-Pb
    sqrt_s: 5020
    A: 208
    classes: [0-5, 5-10, 10-20, 20-30, 30-40, 40-50, 50-60, 60-70, 70-80, 80-90]
    properties: {N_part: [389.3, 332.8, 263.2, 187.4, 129.7, 85.43, 53.07, 29.58, 15.40, 7.32]}  # as in centrality.yaml
    data:
      - {name: alice_eta, label: ALICE, file: data/alice_5020_eta_classes.csv, observable: dN/deta,
         correlated: {sys: 0.5}, common: true}
      - {name: alice_pT, label: ALICE, observable: d2N/deta/dpT, correlated: {sys: 0.5},
         file: [data/alice_5020_pT.csv, null, null, null, null, null, null, null, null, null]}

  - name: PbPb5360
    label: Pb-Pb
    sqrt_s: 5360
    A: 208
    properties: {N_part: 382.3}  # CMS, doi:10.17182/hepdata.153190.v1
    data:
      - {name: cms, label: CMS, file: data/cms_5360_eta.csv, observable: dN/deta, eta: [0, .inf],
         correlated: {sys: 0.5}}

  - name: OO5360
    label: O-O
    sqrt_s: 5360
    A: 16
    parameters:
      pairs: {min: 5, max: 25, start: 19}  # the record gives no N_part
    data:
      - {name: atlas, label: ATLAS, file: data/atlas_OO_5360_eta.csv, observable: dN/deta, pT: [0, 5],
         correlated: {sys: 0.5}}

  # A class of p-Pb collisions is chosen by its multiplicity more than by its geometry, so N has a law of its own.
  - name: pPb
    label: p-Pb
    sqrt_s: 5020
    A: [1, 208]
    y_shift: 0.465
    classes: [0-1, 1-5, 5-10, 10-20, 20-30, 30-40, 40-60, 60-90]
    properties: {N_part: [18.2, 16.1, 14.6, 13.0, 11.4, 9.8, 7.4, 4.0]}  # as in p-Pb.yaml
    parameters:
      N: N_10 * (N_part / 10)^(N_1 + N_2 * (N_part / 10)^4)
      N_10: {min: 100, max: 600, start: 350}
      N_1: {min: 0, max: 2, start: 0.91}
      N_2: {min: -0.1, max: 0.2, start: 0.049}
      thickness: 1
      thickness_target: t_10 * (N_part / 10)^t_power
      t_10: {min: 0.5, max: 50, start: 4.3}
      t_power: {min: 0, max: 6, start: 1.5}
    data:
      - {name: atlas, label: ATLAS, file: data/atlas_pPb_5020_eta.csv, observable: dN/deta,
         correlated: {sys: 0.5}, common: true}
      - {name: alice, label: ALICE, file: data/alice_pPb_5020_eta.csv, observable: dN/deta, mirror: true,
         table: [null, null, 5-10, 10-20, null, null, 40-60, null], correlated: {sys: 0.5}, common: true}

fit: {starts: 2000, seed: 1}

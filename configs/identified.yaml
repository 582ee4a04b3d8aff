# ALICE's blast-wave fits to pions, kaons and protons in three centrality classes of Pb-Pb collisions at
# 2.76 TeV. The classes share nothing, so each has a fit of its own. docs/results.md has the outcome.
#   rapidiff fit identified.yaml -o identified.h5

model:
  asymptotic: blast-wave
  initial: gaussian
  species:
    - {name: pion, label: π, mass: 0.1396}
    - {name: kaon, label: K, mass: 0.4937}
    - {name: proton, label: p, mass: 0.9383}

collisions:
  - name: PbPb2760
    label: Pb-Pb
    sqrt_s: 2760
    A: 208
    classes: [0-5, 40-50, 80-90]
    # ALICE, doi:10.17182/hepdata.57047.v1/t1; the last from doi:10.17182/hepdata.70834.v1/t4
    properties: {N_part: [382.8, 85.0, 7.152]}
    parameters:
      D_dt: 1e4  # long enough to reach the asymptotic plateau, which is flat between -y_b and y_b
      T: {min: 0.05, max: 0.2, each: true}
      # Each class has its own ranges, which keep the surface slower than light.
      beta_mean: [{min: 0.4, max: 0.68, label: ⟨β⟩}, {min: 0.4, max: 0.62, label: ⟨β⟩}, {min: 0.2, max: 0.4, label: ⟨β⟩}]
      flow_n: [{min: 0.3, max: 0.9}, {min: 0.5, max: 1.2}, {min: 1, max: 2.9}]
      beta_s: beta_mean * (2 + flow_n) / 2
      N@pion: {min: 10, max: 50000, each: true}
      N@kaon: {min: 1, max: 10000, each: true}
      N@proton: {min: 1, max: 5000, each: true}
    data:
      # Each table has one charge, and a species has both.
      - &spectrum {name: pi_plus, label: ALICE 2 × π⁺, file: data/alice_2760_pi_plus.csv, species: [pion],
                   observable: d2N/dy/dpT, y: [-0.5, 0.5], invariant: true, scale: 2}
      - {<<: *spectrum, name: pi_minus, label: ALICE 2 × π⁻, file: data/alice_2760_pi_minus.csv}
      - {<<: *spectrum, name: K_plus, label: ALICE 2 × K⁺, file: data/alice_2760_K_plus.csv, species: [kaon]}
      - {<<: *spectrum, name: K_minus, label: ALICE 2 × K⁻, file: data/alice_2760_K_minus.csv, species: [kaon]}
      - {<<: *spectrum, name: p, label: ALICE 2 × p, file: data/alice_2760_p.csv, species: [proton]}
      - {<<: *spectrum, name: p_bar, label: ALICE 2 × anti-p, file: data/alice_2760_p_bar.csv, species: [proton]}

fit: {starts: 16, seed: 1}

# ALICE's blast-wave fit to pions, kaons and protons in 0-5 % central Pb-Pb collisions at 2.76 TeV.
#   rapidiff fit blast-wave.yaml -o blast-wave.h5
#
#                     beta_mean   T (GeV)   flow_n
#   arXiv:1303.0737   0.651       0.095     0.712
#   this fit          0.6506      0.0949    0.712

model:
  asymptotic: blast-wave
  initial: gaussian

collisions:
  - name: PbPb2760
    sqrt_s: 2760
    A: 208
    parameters:
      D_dt: 1e4  # long enough to reach the asymptotic plateau, which is flat between -y_b and y_b
      T: {min: 0.05, max: 0.2}
      flow_n: {min: 0.3, max: 1.2}
      beta_mean: {min: 0.3, max: 0.7, label: ⟨β⟩}
      beta_s: beta_mean * (2 + flow_n) / 2
      # One free number for each species. Its particles are this times its default fraction.
      N@pion: {min: 10000, max: 50000}
      N@kaon: {min: 10000, max: 50000}
      N@proton: {min: 10000, max: 50000}
    data:
      # Each table has one charge, and a species has both.
      - &spectrum {name: pi_plus, file: data/alice_2760_pi_plus.csv, species: [pion],
                   table: 0-5, observable: d2N/dy/dpT, y: [-0.5, 0.5], invariant: true, scale: 2}
      - {<<: *spectrum, name: pi_minus, file: data/alice_2760_pi_minus.csv}
      - {<<: *spectrum, name: K_plus, file: data/alice_2760_K_plus.csv, species: [kaon]}
      - {<<: *spectrum, name: K_minus, file: data/alice_2760_K_minus.csv, species: [kaon]}
      - {<<: *spectrum, name: p, file: data/alice_2760_p.csv, species: [proton]}
      - {<<: *spectrum, name: p_bar, file: data/alice_2760_p_bar.csv, species: [proton]}

fit: {starts: 16, seed: 1}

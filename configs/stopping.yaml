# Baryon stopping: net protons in 0-5 % central Au-Au collisions at 200 GeV, against BRAHMS.
# Net protons come from the two fragmentation sources alone.
#   rapidiff fit stopping.yaml -o stopping.h5

model:
  species: [{name: proton, mass: 0.9383, fraction: 1}]

collisions:
  - name: AuAu200
    sqrt_s: 200
    A: 197
    parameters:
      qg_N: {min: 10, max: 400}
      qg_D_dt: {min: 0, max: 5}
      qg_T: 156 MeV
    data:
      - {name: brahms, file: data/brahms_200_net_protons.csv, observable: dN/dy}

fit: {starts: 16, seed: 1}
uncertainty: {profile: [qg_N, qg_D_dt]}

output:
  times: [0.1, 0.3, 1, 3, 10]

# format_<n>/archive.h5.gz is this job in format n. Each stays as it is: every later release must read it.
# In the folder of a new format:
#   rapidiff fit ../format_1/job.yaml -o archive.h5 && gzip -9n archive.h5
model: {species: [{name: proton, mass: 0.938, fraction: 1}]}
solver: {tolerance: 1e-5}
parameters: {qg_T: 0.156}
collisions:
  - name: fitted
    sqrt_s: 200
    A: 197
    parameters:
      qg_N: {min: 10, max: 200}
      qg_D_dt: {min: 0.05, max: 2}
    data:
      - {name: protons, file: dN_dy.csv, observable: dN/dy, correlated: [sys]}
  - name: predicted
    sqrt_s: 130
    A: 197
    parameters:
      qg_N: {from: fitted}
      qg_D_dt: {from: fitted, scale: y_b}
fit: {starts: 4}
uncertainty: {profile: [qg_N], contours: [[qg_N, qg_D_dt]], bootstrap: 20, mcmc: 100, chains: 2}
output: {times: [0.5], points: 21, temperatures: [0.3]}

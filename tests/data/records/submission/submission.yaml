comment: Invented figures.
---
name: Figure 2a, left
description: Charged particles against pseudorapidity.
data_file: b.yaml
keywords: [{name: cmenergies, values: [2760]}]
---
name: Table 1
description: Invariant yields of pions.
data_file: a.yaml

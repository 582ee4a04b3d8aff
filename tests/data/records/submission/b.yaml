independent_variables:
- {header: {name: ETARAP}, values: [{low: -1, high: 0}, {low: 0, high: 1}, {low: 1, high: 2.5}]}
dependent_variables:
- header: {name: DN/DETARAP}
  values:
  - {value: 120.5, errors: [{symerror: 5}]}
  - {value: 118, errors: [{symerror: 1}]}
  - {value: 96.25, errors: [{symerror: 13}]}

independent_variables:
- {header: {name: PT, units: GEV}, values: [{low: 0.5, high: 1}]}
dependent_variables:
- {header: {name: pi+}, values: [{value: 40, errors: [{symerror: 2}]}]}
- {header: {name: pi-}, values: [{value: 41, errors: [{symerror: 3}]}]}

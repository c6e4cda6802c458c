# What `reliability substation` takes where the register is silent.
# To change any part, repeat its keys in rules/tables/outages.yaml of your site.

# By type of asset. A GIS type with no rate here takes the survey's, from risk.yaml.
# Lines, cables and transformers have none. To give them one, write for example "line: 0.5 /yr".
failure_rate: {}

# The thesis reports a mean of 12 days to clear a circuit breaker's failure in indoor GIS of 300 to 500 kV,
# the wait for spare parts included (Al-Suhaily 2018, chapter 1). Its use for each type is an assumption.
repair_time:
  circuit_breaker: 12 days
  disconnector: 12 days
  current_transformer: 12 days
  voltage_transformer: 12 days
  surge_arrester: 12 days
  bushing: 12 days
  cable_termination: 12 days
  busbar: 12 days
  busduct: 12 days

# An assumption: the time to isolate a faulted asset, or to close a normally open switch.
switching_time: 1 h

# Assumptions, fitted to no data: --with-health multiplies an asset's failure rates by its factor.
# A repair brings the asset back to Good.
health_factors:
  Good: 1
  Unknown: 1
  Fair: 3
  Poor: 10

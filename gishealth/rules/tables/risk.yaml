# Failure modes, their frequency and their impact (Al-Suhaily 2018, chapters 2 and 3, appendices A and B).
# To change any part, repeat its keys in rules/tables/risk.yaml of your site.
# The impacts also set the maintenance area of every finding.

# assumed_impact is an assumption. It holds for a type of asset that has no row for the mode at component
# level below, and repeats the circuit breaker's impact, or failing that the instrument transformer's.
failure_modes:
  does_not_operate: {title: Does not operate on command, assumed_impact: Moderate}
  locking: {title: Locks open or closed, assumed_impact: Moderate}
  dielectric_breakdown: {title: Dielectric breakdown, assumed_impact: Extreme}
  loss_of_mechanical_integrity: {title: Loss of mechanical integrity, assumed_impact: Moderate}
  loss_of_electrical_integrity: {title: Loss of electrical integrity, assumed_impact: Moderate}
  opens_without_command: {title: Opens without command, assumed_impact: Moderate}
  leakage: {title: Leak of insulating medium, assumed_impact: Low}
  other: {title: Other or unknown, assumed_impact: Very low}

# failure_rate counts major failures per circuit-breaker bay and year (Table 3-1, section 3.3.1).
# share is the mode's part of them (appendix B.1, Tables 3-9 and 3-10).
# impact is given by business value: safety, environment, performance, cost, compliance and reputation
# (Tables A-2 and A-3). One that is left out is Very low, and the highest counts.
equipment:
  circuit_breaker:
    title: Circuit breaker
    level: component
    types: [circuit_breaker]
    failure_rate: 1.4e-3 /yr
    modes:
      does_not_operate: {share: 46 %, impact: {performance: Moderate, cost: Low}}
      locking: {share: 19.4 %, impact: {performance: Moderate, cost: Low}}
      dielectric_breakdown: {share: 19.4 %, impact: {performance: Extreme, cost: High}}
      loss_of_mechanical_integrity: {share: 7.2 %, impact: {performance: Moderate, cost: Low}}
      opens_without_command: {share: 2.4 %, impact: {performance: Moderate, cost: Low}}
      other: {share: 5.6 %, impact: {}}
  switch:
    title: Disconnector/earth switch
    level: component
    types: [disconnector, earthing_switch]
    failure_rate: 1.3e-3 /yr
    modes:
      does_not_operate: {share: 79.3 %, impact: {cost: Low}}
      locking: {share: 3.6 %, impact: {cost: Low}}
      dielectric_breakdown: {share: 12.8 %, impact: {performance: Extreme, cost: High}}
      loss_of_mechanical_integrity: {share: 0.7 %, impact: {cost: Low}}
      other: {share: 3.6 %, impact: {}}
  instrument_transformer:
    title: Instrument transformer
    level: component
    types: [current_transformer, voltage_transformer]
    failure_rate: 0.9e-3 /yr
    modes:
      dielectric_breakdown: {share: 46.1 %, impact: {performance: Extreme, cost: High}}
      loss_of_electrical_integrity: {share: 9.2 %, impact: {safety: Moderate, compliance: Moderate}}
      leakage: {share: 13.1 %, impact: {environment: Low, cost: Low}}
      loss_of_mechanical_integrity: {share: 8.2 %, impact: {compliance: Low}}
      # With four modes that the thesis gives no impact: accuracy, false signals, damping and monitoring.
      other: {share: 23.7 %, impact: {}}
  bushing:
    title: Bushing, termination
    level: component
    types: [bushing, cable_termination]
    failure_rate: 0.1e-3 /yr
    modes:
      dielectric_breakdown: {share: 66.7 %, impact: {performance: Extreme, cost: Moderate}}
      loss_of_mechanical_integrity:
        share: 11.1 %
        includes: [loss_of_electrical_integrity]
        impact: {environment: Low, performance: High, cost: Moderate}
      other: {share: 22.2 %, impact: {}}
  surge_arrester:
    title: Surge arrester
    level: component
    types: [surge_arrester]
    failure_rate: 0.04e-3 /yr
    modes:
      dielectric_breakdown: {share: 50 %, impact: {performance: Extreme, cost: Moderate}}
      # Appendix B calls this row partial discharge.
      loss_of_mechanical_integrity:
        share: 50 %
        includes: [loss_of_electrical_integrity]
        impact: {environment: Low, performance: Moderate, cost: Moderate}
  bay:
    title: Bay
    level: bay
    failure_rate: 13.4e-3 /yr
    modes:
      does_not_operate: {share: 63.4 %, impact: {cost: Moderate}}
      dielectric_breakdown: {share: 22.5 %, impact: {cost: High}}
      loss_of_mechanical_integrity:
        share: 5.4 %
        includes: [loss_of_electrical_integrity]
        impact: {cost: Moderate}
      other: {share: 8.7 %, impact: {}}
  busbar:
    title: One busbar
    level: bay
    types: [busbar, busduct]  # That a busduct fails as often as a busbar is an assumption.
    failure_rate: 2.1e-4 /yr
    modes:
      dielectric_breakdown: {share: 84.2 %, impact: {cost: High}}
      loss_of_mechanical_integrity:
        share: 15.8 %
        includes: [loss_of_electrical_integrity]
        impact: {cost: Moderate}

# Several pieces of equipment failing in the same year (Tables 3-13 and 3-14). With no mode, any counts.
# The counts are those of the thesis's case A: four feeders on a double busbar.
multiple_failures:
  both_busbars_break_down:
    title: Both busbars
    level: bay
    equipment: busbar
    mode: dielectric_breakdown
    failed: 2
    out_of: 2
    impact: {performance: Extreme, cost: High}
  both_busbars_damaged:
    title: Both busbars
    level: bay
    equipment: busbar
    mode: loss_of_mechanical_integrity
    failed: 2
    out_of: 2
    impact: {performance: Very high, cost: Moderate}
  feeders_lost:
    title: Feeders
    level: substation
    equipment: bay
    failed: 3
    out_of: 4
    impact: {cost: High}
  busbar_system_lost:
    title: Busbar system
    level: substation
    equipment: busbar
    failed: 2
    out_of: 2
    impact: {cost: High}

# The frequency classes (Table 3-3), each with its risk at the seven impacts (Table 3-5).
# The levels were recovered from the thesis's results. Number the classes and the impacts 1 to 7 and add
# them: up to 7 is Negligible, and each point more is a level more.
matrix:
  #                                      Very low    Low         Moderate    High        Very high     Severe        Extreme
  Very often:        {from: 10,   risk: [Low,        Medium,     High,       Very high,  Unacceptable, Unacceptable, Unacceptable]}
  Often:             {from: 1,    risk: [Negligible, Low,        Medium,     High,       Very high,    Unacceptable, Unacceptable]}
  Frequently:        {from: 0.1,  risk: [Negligible, Negligible, Low,        Medium,     High,         Very high,    Unacceptable]}
  Probable:          {from: 0.01, risk: [Negligible, Negligible, Negligible, Low,        Medium,       High,         Very high]}
  Possible:          {from: 1e-3, risk: [Negligible, Negligible, Negligible, Negligible, Low,          Medium,       High]}
  Unlikely:          {from: 1e-4, risk: [Negligible, Negligible, Negligible, Negligible, Negligible,   Low,          Medium]}
  Almost impossible: {from: 0,    risk: [Negligible, Negligible, Negligible, Negligible, Negligible,   Negligible,   Low]}

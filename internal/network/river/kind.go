package river

// HasFloods reports whether anything is known of the gauge's floods.
func (g Gauge) HasFloods() bool { return g.RecordFlood != nil || g.Peaks != nil || g.Quantiles != nil }

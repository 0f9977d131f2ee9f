package mcmc

// WithoutSearch switches off the search for modes, for a negative control.
func WithoutSearch(o Options) Options {
	o.withoutSearch = true
	return o
}

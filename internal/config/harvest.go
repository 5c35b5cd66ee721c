package config

import "sheaf/harvest"

// Harvest adds to opts what the settings say about taking works in.
func (c *Config) Harvest(opts harvest.Options) harvest.Options {
	opts.DefaultAccess, opts.MaxUnpacked = c.DefaultAccess, c.MaxUnpacked
	return opts
}

package config

import "sheaf/harvest"

// Harvest adds to opts what the settings say about taking works in.
func (c *Config) Harvest(opts harvest.Options) harvest.Options {
	opts.DefaultAccess, opts.MaxUnpacked, opts.MaxDownload = c.DefaultAccess, c.MaxUnpacked, c.MaxDownload
	opts.UserAgent, opts.Contact, opts.NBNPrefix = c.UserAgent, c.AdminEmail, c.NBNPrefix
	return opts
}

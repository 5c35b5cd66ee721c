// Package templates holds the HTML and CSS of Sheaf's pages, built into the binary.
package templates

import "embed"

// FS has layout.html, one file for each page that fills it, and static/.
//
//go:embed *.html static
var FS embed.FS

// Package didl reads and writes MPEG-21 DIDL as a [Work]: the compound item of the DARE/DRIVER profile.
package didl

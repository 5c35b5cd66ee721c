package oaipmh

import (
	"encoding/base64"
	"encoding/binary"
	"hash/crc32"
	"strconv"
	"strings"
	"time"
)

// tokenLife is what a token advertises. It holds no state, and so goes on working for ever.
const tokenLife = 48 * time.Hour

// position is a place in a list, and all that a resumption token carries.
type position struct {
	verb   string
	cursor int
	Query
}

// token ends in a checksum, so that a damaged one is refused instead of skipping records.
func (p position) token() string {
	fields := []string{p.verb, strconv.Itoa(p.cursor), p.Prefix, p.Set, boundText(p.From), boundText(p.Until), p.After}
	text := []byte(strings.Join(fields, ","))
	return base64.RawURLEncoding.EncodeToString(binary.BigEndian.AppendUint32(text, crc32.ChecksumIEEE(text)))
}

func parseToken(verb, token string) (position, error) {
	raw, err := base64.RawURLEncoding.Strict().DecodeString(token)
	end := len(raw) - crc32.Size
	if err != nil || end < 0 || crc32.ChecksumIEEE(raw[:end]) != binary.BigEndian.Uint32(raw[end:]) {
		return position{}, ErrBadResumptionToken
	}
	fields := strings.SplitN(string(raw[:end]), ",", 7)
	if len(fields) != 7 || fields[0] != verb {
		return position{}, ErrBadResumptionToken
	}
	cursor, err := strconv.ParseUint(fields[1], 10, 31)
	if err != nil {
		return position{}, ErrBadResumptionToken
	}
	return position{verb, int(cursor), Query{
		Prefix: fields[2], Set: fields[3], From: boundTime(fields[4]), Until: boundTime(fields[5]), After: fields[6],
	}}, nil
}

func boundText(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return strconv.FormatInt(t.Unix(), 10)
}

func boundTime(text string) time.Time {
	seconds, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return time.Time{}
	}
	return time.Unix(seconds, 0).UTC()
}

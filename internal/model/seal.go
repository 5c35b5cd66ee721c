package model

import (
	"crypto/sha256"
	"encoding/base32"
	"fmt"
	"strconv"
	"strings"

	"sheaf/internal/base/cells"
)

// Seal is the first cell of an exported row. It names the work and its version, and has a hash of every other
// cell that is not empty. So the row itself shows which cells have been edited, whatever has become of its sheet or its work.
type Seal struct {
	UUID    string
	Version int
	hashes  string // for each cell a tag of its column, and then a hash of its text
}

// Exported sheets are kept by their users, so these cannot change.
const tagLength, hashLength, checkLength = 3, 7, 4

func shortHash(text string, length int) string {
	sum := sha256.Sum256([]byte(text))
	return base32.StdEncoding.EncodeToString(sum[:5])[:length]
}

// CellHash returns a hash of what a cell says, which saving it in a spreadsheet program does not change.
func CellHash(text string) string { return shortHash(cells.Key(text), hashLength) }

// Add notes what a cell shows.
func (s *Seal) Add(column, text string) {
	if cells.Key(text) != "" {
		s.hashes += shortHash(column, tagLength) + CellHash(text)
	}
}

// HashOf returns the [CellHash] of what a column showed when it was exported.
func (s *Seal) HashOf(column string) string {
	tag := shortHash(column, tagLength)
	for rest := s.hashes; rest != ""; rest = rest[tagLength+hashLength:] {
		if strings.HasPrefix(rest, tag) {
			return rest[tagLength : tagLength+hashLength]
		}
	}
	return emptyCell
}

var emptyCell = CellHash("")

// Showed reports whether a column had a text when it was exported.
func (s *Seal) Showed(column, text string) bool { return s.HashOf(column) == CellHash(text) }

func (s *Seal) String() string {
	text := fmt.Sprintf("%s v%d %s", s.UUID, s.Version, s.hashes)
	return text + shortHash(text, checkLength)
}

// ParseSeal reads what [Seal.String] wrote. It notices any change, such as one by "replace all".
func ParseSeal(text string) (seal Seal, ok bool) {
	parts := strings.Fields(text)
	if len(parts) != 3 || len(parts[2])%(tagLength+hashLength) != checkLength {
		return Seal{}, false
	}
	version, _ := strconv.Atoi(parts[1][1:]) // A wrong one fails the comparison.
	seal = Seal{strings.ToLower(parts[0]), version, strings.ToUpper(parts[2][:len(parts[2])-checkLength])}
	return seal, strings.EqualFold(seal.String(), strings.Join(parts, " "))
}

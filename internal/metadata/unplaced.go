package metadata

// Unplaced is a value of an old system's field that a [Description] has no place for.
type Unplaced struct {
	Field string // as that system names it, such as local.faculty
	Text  string
}

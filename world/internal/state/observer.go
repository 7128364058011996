package state

// An Observer is told what a transaction writes, by the keys of the records.
type Observer interface {
	// Changing is called at the first change to a record, and at each that adds about so many bytes.
	Changing(key string, bytes int)
	// Storing is called as Commit writes a record. The commit may yet fail.
	Storing(key string, bytes int)
}

package store

// Written returns the keys that the transaction has set or deleted, in order, less the
// first skip of them. A key comes as often as it was written.
func (s *Store) Written(skip int) (keys []string) {
	for _, c := range s.changes[len(s.changes)-len(s.undo)+skip:] {
		keys = append(keys, c.key)
	}
	return keys
}

// Writes returns how many keys Written has.
func (s *Store) Writes() int { return len(s.undo) }

// Before returns a Get that reads the store as it was when the transaction began. It is
// good until the next write.
func (s *Store) Before() func(key string) (string, error) {
	replaced := map[string]pending{}
	for i, key := range s.Written(0) {
		if _, again := replaced[key]; !again {
			replaced[key] = s.undo[i]
		}
	}
	return func(key string) (string, error) {
		switch old, written := replaced[key]; {
		case !written:
			return s.Get(key)
		case old.group != 0:
			return old.value, nil
		}
		return s.folded(key)
	}
}

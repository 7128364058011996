package world

import (
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/transcript"
)

// NewStepper starts a game as Test would, for a test to play line by line.
func NewStepper(tree source.Tree, seed uint64) (*transcript.Stepper, error) {
	settings, err := Config{}.gameConfig(func() source.Tree { return tree })
	if err != nil {
		return nil, err
	}
	return transcript.NewStepper(settings, tree, seed)
}

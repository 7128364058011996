package operator

import (
	"github.com/mudd/mudd/cmd/internal/control"
)

// restart replies with the path of the file that will have the outcome, since the
// control socket closes before that is known.
func (op *Operator) restart([]string) (control.Reply, error) {
	outcomePath, err := op.Restart()
	return control.Reply{Text: outcomePath}, err
}

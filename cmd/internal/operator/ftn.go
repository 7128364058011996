package operator

import (
	"fmt"

	"github.com/mudd/mudd/cmd/internal/control"
)

func (op *Operator) toss([]string) (control.Reply, error) {
	before, after, err := op.World.TossAgain()
	switch {
	case err != nil:
		return control.Reply{}, err
	case before == 0:
		return control.Reply{Text: "Nothing is set aside."}, nil
	case after > 0:
		return control.Reply{}, fmt.Errorf("still set aside: %d of %d; the .why beside each file has the reason", after, before)
	}
	return control.Reply{Text: fmt.Sprintf("Tossed %d of %[1]d.", before)}, nil
}

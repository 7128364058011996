package account

import (
	"cmp"
	"strconv"
)

const (
	numberPrefix  = "U"
	lastNumberKey = "muser"
	// maxUserNumber leaves the rest of 15 bits for guests.
	maxUserNumber = 32000
)

// UserNumber returns the small number by which doors know a player, and gives out the next at the
// first call. A number is never given twice, so it returns 0 once they have run out.
func (b Book) UserNumber(playerID string) (int, error) {
	text, err := b.Store.Get(numberPrefix + playerID)
	if text != "" {
		return strconv.Atoi(text)
	}
	if err == nil {
		text, err = b.Store.Get(lastNumberKey)
	}
	if err != nil {
		return 0, err
	}
	last, err := strconv.Atoi(cmp.Or(text, "0"))
	if err != nil || last >= maxUserNumber {
		return 0, err
	}
	b.Store.Put(numberPrefix+playerID, strconv.Itoa(last+1))
	b.Store.Put(lastNumberKey, strconv.Itoa(last+1))
	return last + 1, nil
}

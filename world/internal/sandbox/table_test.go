package sandbox

import (
	"fmt"
	"testing"
)

// Small tables find a key's place by looking, and large ones by an index made when needed.
func TestKeysKeepTheirPlaces(t *testing.T) {
	for _, size := range []int{2, fewKeys, fewKeys + 1, 100} {
		newRig().prints(t, fmt.Sprintf(`
			local function filled()
				local t = {}
				for i = 1, %d do t["k" .. i] = i end
				return t
			end
			local function inOrder(t, during)
				local n = 0
				for key, value in pairs(t) do
					n = n + 1
					assert(value == n and key == "k" .. n)
					during(t, key)
				end
				return n
			end
			local function nothing() end
			local again = filled()
			again.k1 = nil
			again.k1 = 1
			print(inOrder(again, nothing),
				inOrder(filled(), function(t) inOrder(t, nothing) end),
				inOrder(filled(), function(t, key) t[key] = nil next(t) end),
				(pcall(next, filled(), "absent")))`, size), fmt.Sprint(size, size, size, false))
	}
}

func TestLongFieldNameInError(t *testing.T) {
	const name = "a_name_that_is_too_long_to_be_an_operand_and_is_loaded_into_a_register"
	newRig().fails(t, "local t = {} t."+name+"()", "attempt to call field '"+name[:60]+"'")
}

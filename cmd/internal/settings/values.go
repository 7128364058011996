package settings

import (
	"fmt"
	"net/netip"
	"strconv"
	"strings"
)

// A number is a flag's value with a range.
type number struct {
	value       *int
	least, most int
}

func (n number) String() string { return strconv.Itoa(*n.value) }
func (number) Type() string     { return "N" }

func (n number) Set(text string) error {
	value, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || value < n.least || value > n.most {
		return fmt.Errorf("give a whole number from %d to %d", n.least, n.most)
	}
	*n.value = value
	return nil
}

// An OptionalPort is a port that is off until it is given. It is a pflag.Value.
type OptionalPort struct {
	On     bool
	Number int // 0 picks a free port
}

// Type returns the placeholder for the value in the help.
func (*OptionalPort) Type() string { return "N" }

func (p *OptionalPort) String() string {
	if !p.On {
		return ""
	}
	return strconv.Itoa(p.Number)
}

// Set takes a port's number, or "off".
func (p *OptionalPort) Set(text string) error {
	p.On = text != "off"
	if !p.On {
		return nil
	}
	return number{&p.Number, 0, maxPort}.Set(text)
}

// networks is a flag's list of addresses and networks.
type networks []netip.Prefix

func (*networks) Type() string               { return "LIST" }
func (n *networks) String() string           { return strings.Join(n.GetSlice(), ",") }
func (n *networks) Append(text string) error { return n.Set(text) }

func (n *networks) Replace(items []string) error {
	*n = nil
	return n.Set(strings.Join(items, ","))
}

func (n *networks) GetSlice() (items []string) {
	for _, network := range *n {
		items = append(items, network.String())
	}
	return items
}

func (n *networks) Set(text string) error {
	for item := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		network, err := netip.ParsePrefix(item)
		if address, notAddress := netip.ParseAddr(item); notAddress == nil {
			network, err = address.Unmap().Prefix(address.Unmap().BitLen())
		}
		if err != nil {
			return fmt.Errorf("%q is neither an IP address nor a network such as 10.0.0.0/8", item)
		}
		*n = append(*n, network.Masked())
	}
	return nil
}

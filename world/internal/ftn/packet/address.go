package packet

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// An Address names a system. A Zone of 0 is one that a packet did not give.
type Address struct{ Zone, Net, Node, Point uint16 }

var addressForm = regexp.MustCompile(`^(\d+):(\d+)/(\d+)(?:\.(\d+))?(?:@[\w.-]+)?$`)

// ParseAddress reads zone:net/node, with or without .point and @domain. It drops the domain.
func ParseAddress(text string) (Address, bool) {
	match := addressForm.FindStringSubmatch(text)
	if match == nil {
		return Address{}, false
	}
	var parts [4]uint16
	for i := range parts {
		number, err := strconv.ParseUint(cmp.Or(match[i+1], "0"), 10, 16)
		if err != nil {
			return Address{}, false
		}
		parts[i] = uint16(number)
	}
	return Address{parts[0], parts[1], parts[2], parts[3]}, parts[0] != 0
}

func (a Address) String() string {
	if a.Point != 0 {
		return fmt.Sprintf("%d:%d/%d.%d", a.Zone, a.Net, a.Node, a.Point)
	}
	return fmt.Sprintf("%d:%d/%d", a.Zone, a.Net, a.Node)
}

// Boss returns the node that a point belongs to. A node is its own.
func (a Address) Boss() Address { return Address{a.Zone, a.Net, a.Node, 0} }

// Is reports whether a, whose zone may be missing, stands for other.
func (a Address) Is(other Address) bool {
	a.Zone = cmp.Or(a.Zone, other.Zone)
	return a == other
}

// A NetNode is the part of an address that a message's header, SEEN-BY and PATH hold.
type NetNode struct{ Net, Node uint16 }

// NetNode returns the address without its zone and point.
func (a Address) NetNode() NetNode { return NetNode{a.Net, a.Node} }

// appendNodes reads a list such as "1/100 102 2/5". It passes over points, and what it cannot read.
func appendNodes(nodes []NetNode, list string) []NetNode {
	var net uint64
	for word := range strings.FieldsSeq(list) {
		word = word[strings.IndexByte(word, ':')+1:]
		if before, after, hasNet := strings.Cut(word, "/"); hasNet {
			net, _ = strconv.ParseUint(before, 10, 16)
			word = after
		}
		if node, err := strconv.ParseUint(word, 10, 16); err == nil && net != 0 {
			nodes = append(nodes, NetNode{uint16(net), uint16(node)})
		}
	}
	return nodes
}

// nodeLines writes a list as lines of under 80 characters that start with label.
func nodeLines(label string, nodes []NetNode) (lines []string) {
	const roomForOneMore = 79 - len(" 65535/65535")
	for i, n := range nodes {
		startsLine := i == 0 || len(lines[len(lines)-1]) > roomForOneMore
		if startsLine {
			lines = append(lines, label)
		}
		if startsLine || n.Net != nodes[i-1].Net {
			lines[len(lines)-1] += fmt.Sprintf(" %d/%d", n.Net, n.Node)
		} else {
			lines[len(lines)-1] += fmt.Sprintf(" %d", n.Node)
		}
	}
	return lines
}

func sortedNodes(nodes []NetNode) []NetNode {
	slices.SortFunc(nodes, func(a, b NetNode) int { return cmp.Or(cmp.Compare(a.Net, b.Net), cmp.Compare(a.Node, b.Node)) })
	return slices.Compact(nodes)
}

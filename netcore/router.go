package netcore

import "github.com/mudd/mudd/netcore/internal/session"

// A router sorts a batch of outputs by recipient, without allocating. Each
// connection gets a linked list of deliveries, and outputs to All have one list.
type router struct {
	recipients []*conn
	deliveries []delivery // the first is unused, so that zero can mean none
	toAll      []int32    // indexes into the batch
}

// A delivery is one output for one connection.
type delivery struct {
	output int32 // an index into the batch
	next   int32 // an index into deliveries
}

// A deliveryList is the two ends of one connection's list, as indexes into deliveries.
type deliveryList struct{ first, last int32 }

// A route is the outputs that one connection has yet to get.
type route struct {
	own   int32
	toAll []int32
}

func (r *route) more() bool { return r.own != 0 || len(r.toAll) > 0 }

// sort returns the connections that the outputs name, and whether any output is for All.
func (r *router) sort(outputs []Output, conns map[SessionID]*conn) (recipients []*conn, broadcast bool) {
	if cap(r.deliveries)*8 > session.MaxScratch {
		r.deliveries, r.toAll = nil, nil
	}
	r.recipients, r.toAll = r.recipients[:0], r.toAll[:0]
	r.deliveries = append(r.deliveries[:0], delivery{})
	for i := range outputs {
		if outputs[i].All {
			r.toAll = append(r.toAll, int32(i))
		}
		for _, id := range outputs[i].List {
			c := conns[id]
			if c == nil {
				continue
			}
			list, at := &c.deliveries, int32(len(r.deliveries))
			r.deliveries = append(r.deliveries, delivery{output: int32(i)})
			if list.first == 0 {
				list.first = at
				r.recipients = append(r.recipients, c)
			} else {
				r.deliveries[list.last].next = at
			}
			list.last = at
		}
	}
	return r.recipients, len(r.toAll) > 0
}

// take returns a connection's route, and empties its list for the next batch.
func (r *router) take(c *conn) route {
	own := c.deliveries.first
	c.deliveries.first = 0
	return route{own: own, toAll: r.toAll}
}

// next removes the output that was sent first from a route, and returns its index in the batch.
func (r *router) next(from *route) (output int32) {
	if d := r.deliveries[from.own]; from.own != 0 && (len(from.toAll) == 0 || d.output < from.toAll[0]) {
		from.own = d.next
		return d.output
	}
	output, from.toAll = from.toAll[0], from.toAll[1:]
	return output
}

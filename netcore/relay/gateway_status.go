package relay

// Status returns how many sessions the gateway holds, and whether it hears its world.
func (g *Gateway) Status() (sessions int, linked bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	return len(g.sessions), g.link != nil && g.link.up
}

package world

// GiveArea lets a writer build in an area, which is the start of some ids: "keep" has "keep/hall".
func (w *World) GiveArea(name, area string) error {
	return w.operate(func() error { return w.game.GiveArea(name, area) })
}

// TakeArea takes an area from a writer.
func (w *World) TakeArea(name, area string) error {
	return w.operate(func() error { return w.game.TakeArea(name, area) })
}

// Areas returns a writer's areas, in order.
func (w *World) Areas(name string) (areas []string, err error) {
	err = w.operate(func() (err error) {
		areas, err = w.game.Areas(name)
		return err
	})
	return areas, err
}

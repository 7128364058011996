package state

import (
	"iter"
	"maps"
	"weak"
)

// A cache finds the objects that something else keeps alive.
type cache[T any] struct {
	objects map[string]weak.Pointer[T]
	sweepAt int
}

func (c *cache[T]) get(key string) *T { return c.objects[key].Value() }

// all yields the objects in no set order.
func (c *cache[T]) all() iter.Seq[*T] {
	return func(yield func(*T) bool) {
		for _, p := range c.objects {
			if object := p.Value(); object != nil && !yield(object) {
				return
			}
		}
	}
}

func (c *cache[T]) put(key string, object *T) {
	if c.objects == nil {
		c.objects = map[string]weak.Pointer[T]{}
	}
	if len(c.objects) >= c.sweepAt {
		maps.DeleteFunc(c.objects, func(_ string, p weak.Pointer[T]) bool { return p.Value() == nil })
		c.sweepAt = 2*len(c.objects) + 1024
	}
	c.objects[key] = weak.Make(object)
}
